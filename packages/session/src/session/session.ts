import { inspect } from 'node:util'
import type { Duration } from '@pagewright/core'
import { ArgumentError } from '../errors.ts'
import type { UserId } from '../record/id.ts'
import type { SessionController } from './controller.ts'
import type { LoginOptions } from './remember.ts'

/**
 * The keys of your sessions and their types.
 *
 * @example
 * declare module '@pagewright/session' {
 *   interface SessionData { cart: string[] }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface SessionData {}

type Data = SessionData & Omit<{ userId: UserId }, keyof SessionData>
type Key = keyof Data | (string & {})
type ValueType<K> = K extends keyof Data ? Data[K] : unknown

interface SessionMembers {
  /** Changes with `login()` and `regenerate()`. A cookie cannot be forged from it, so it is safe to show and log. */
  readonly id: string
  /** Returns a value. Changes that you make inside it are saved too. */
  get<K extends Key>(key: K): ValueType<K> | undefined
  /** Throws if the value cannot be stored. `undefined` deletes the key. */
  set<K extends Key>(key: K, value: ValueType<K> | undefined): void
  has(key: Key): boolean
  delete(key: Key): void
  all(): Partial<Data> & Record<string, unknown>
  /** Removes and returns all flash messages, grouped by type. */
  flash<Message = string>(): Record<string, Message[]>
  /** Removes and returns the flash messages of one type, oldest first. */
  flash<Message = string>(type: string): Message[]
  /** Adds a message that stays until a response shows it. */
  flash(type: string, message: unknown): void
  /** Gives the session a new id, sets its key `userId`, and binds it to the user for `app.sessions`. */
  login(userId: NonNullable<Data['userId']>, options?: LoginOptions): Promise<void>
  /** Gives the session a new id. It keeps all its data, or only the keys in `keep`. */
  regenerate(keep?: readonly Key[]): Promise<void>
  /** Ends the session. Values that you set afterwards start a new one. */
  destroy(): Promise<void>
  /** Makes this session expire after `maxAge`, counted from now. `idleTimeout` still applies, unless the login is remembered. */
  setMaxAge(maxAge: Duration): void
  /** Saves the changes now. This is only needed after the response has been sent, or if the reply is hijacked. */
  save(): Promise<void>
}

/** `request.session`. Keys can also be read and assigned as properties. */
export type Session = SessionMembers & Partial<Omit<Data, keyof SessionMembers>>

type Method = Exclude<keyof SessionMembers, 'id'>

const METHODS: ReadonlySet<string> = new Set<Method>([
  'get',
  'set',
  'has',
  'delete',
  'all',
  'flash',
  'login',
  'regenerate',
  'destroy',
  'setMaxAge',
  'save',
])

class ProxyTarget {
  readonly controller: SessionController

  constructor(controller: SessionController) {
    this.controller = controller
  }

  /** For `console.log()`. Node looks this method up on a proxy's target, but calls it with the proxy as `this`. */
  [inspect.custom](this: Session) {
    return this.all()
  }
}

const isMember = (name: string) => name === 'id' || METHODS.has(name)
const isKey = (controller: SessionController, name: string | symbol): name is string =>
  typeof name === 'string' && !isMember(name) && controller.has(name)

function assign({ controller }: ProxyTarget, name: string | symbol, value: unknown): boolean {
  if (typeof name === 'string' && isMember(name)) {
    throw new ArgumentError(`session.${name}`, `cannot be assigned. For a key of that name, use set('${name}', value).`)
  }
  controller.set(name as string, value)
  return true
}

const handler: ProxyHandler<ProxyTarget> = {
  get({ controller }, name) {
    if (typeof name === 'symbol') return undefined
    controller.reads++
    if (METHODS.has(name)) return controller[name as Method].bind(controller)
    if (name === 'id') return controller.id
    const value = controller.get(name)
    return value === undefined ? Reflect.get(Object.prototype, name) : value
  },
  set: assign,
  defineProperty: (target, name, { value }) => assign(target, name, value),
  deleteProperty: (target, name) => assign(target, name, undefined),
  has({ controller }, name) {
    controller.reads++
    return typeof name === 'string' && (isMember(name) || controller.has(name))
  },
  ownKeys({ controller }) {
    controller.reads++
    return controller.keys().filter((key) => !isMember(key))
  },
  getOwnPropertyDescriptor: ({ controller }, name) =>
    isKey(controller, name)
      ? { value: controller.get(name), writable: true, enumerable: true, configurable: true }
      : undefined,
  getPrototypeOf: () => Object.prototype,
}

export function createSessionProxy(controller: SessionController): Session {
  return new Proxy(new ProxyTarget(controller), handler) as unknown as Session
}
