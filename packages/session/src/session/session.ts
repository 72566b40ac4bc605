import { inspect } from 'node:util'
import type { Duration } from '../duration.ts'
import { ArgumentError } from '../errors.ts'
import type { UserId } from './id.ts'
import type { Visit } from './visit.ts'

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
type ValueOf<K> = K extends keyof Data ? Data[K] : unknown

interface SessionMembers {
  /** Changes with `login()` and `regenerate()`. It is not enough to make a cookie, so it may be shown and logged. */
  readonly id: string
  /** Changes inside the value are saved too. */
  get<K extends Key>(key: K): ValueOf<K> | undefined
  /** Throws if the value cannot be stored. `undefined` deletes the key. */
  set<K extends Key>(key: K, value: ValueOf<K> | undefined): void
  has(key: Key): boolean
  delete(key: Key): void
  all(): Partial<Data> & Record<string, unknown>
  /** Takes all flash messages, by type. */
  flash<Message = string>(): Record<string, Message[]>
  /** Takes the flash messages of one type, oldest first. */
  flash<Message = string>(type: string): Message[]
  /** Adds a message that stays until a response shows it. */
  flash(type: string, message: unknown): void
  /** Gives the session a new id, sets its key `userId`, and binds it to the user for `app.sessions`. */
  login(userId: NonNullable<Data['userId']>): Promise<void>
  /** Gives the session a new id. It keeps all its data, or only the keys in `keep`. */
  regenerate(keep?: readonly Key[]): Promise<void>
  /** Ends the session. What is set afterwards goes into a new one. */
  destroy(): Promise<void>
  /** Makes this session end that long from now. `idleTimeout` still applies. */
  setMaxAge(maxAge: Duration): void
  /** Writes the changes now. Only needed after the response has left, or for a hijacked one. */
  save(): Promise<void>
}

/** `request.session`. Its keys are also its properties. */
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

class Target {
  readonly visit: Visit

  constructor(visit: Visit) {
    this.visit = visit
  }

  /** Node looks for this on the target of a proxy, and calls it on the proxy. */
  [inspect.custom](this: Session) {
    return this.all()
  }
}

const isMember = (name: string) => name === 'id' || METHODS.has(name)
const isKey = (visit: Visit, name: string | symbol): name is string =>
  typeof name === 'string' && !isMember(name) && visit.has(name)

function assign({ visit }: Target, name: string | symbol, value: unknown): boolean {
  if (typeof name === 'string' && isMember(name)) {
    throw new ArgumentError(`session.${name}`, `cannot be assigned. For a key of that name, use set('${name}', value).`)
  }
  visit.set(name as string, value)
  return true
}

const handler: ProxyHandler<Target> = {
  get({ visit }, name) {
    if (typeof name === 'symbol') return undefined
    if (METHODS.has(name)) return visit[name as Method].bind(visit)
    if (name === 'id') return visit.id
    const value = visit.get(name)
    return value === undefined ? Reflect.get(Object.prototype, name) : value
  },
  set: assign,
  defineProperty: (target, name, { value }) => assign(target, name, value),
  deleteProperty: (target, name) => assign(target, name, undefined),
  has: ({ visit }, name) => typeof name === 'string' && (isMember(name) || visit.has(name)),
  ownKeys: ({ visit }) => visit.keys().filter((key) => !isMember(key)),
  getOwnPropertyDescriptor: ({ visit }, name) =>
    isKey(visit, name) ? { value: visit.get(name), writable: true, enumerable: true, configurable: true } : undefined,
  getPrototypeOf: () => Object.prototype,
}

export function sessionOf(visit: Visit): Session {
  return new Proxy(new Target(visit), handler) as unknown as Session
}
