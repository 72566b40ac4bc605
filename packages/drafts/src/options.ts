import { statSync } from 'node:fs'
import { inspect, types } from 'node:util'
import {
  checkOptionTypes,
  checkSecrets,
  type Duration,
  isObject,
  isThenable,
  parseDuration,
  parseSize,
  type Secret,
  type SessionStore,
  toAbsolutePath,
} from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { OptionError, SecretError } from './errors.ts'

/** Where kept files wait, if not in a folder. An id is a short text of letters, digits, `-` and `_`. */
export interface FileStore {
  put(id: string, file: Blob): Promise<unknown>
  /** Gives nothing for an id that it does not have. */
  get(id: string): Promise<Blob | null | undefined>
  delete(id: string): Promise<unknown>
  /** All ids, so that expired files can be deleted. Leave it out if the storage expires them itself. */
  list?(): Promise<Iterable<string>> | AsyncIterable<string>
}

/** A size is a number of bytes, or text such as `'50MB'`. */
export interface DraftLimits {
  /** The number of one visitor's drafts. Default 50. */
  drafts?: number
  /** The number of one visitor's files. Default 100. */
  files?: number
  /** The size of one visitor's drafts and files. Default 250 MB. */
  visitorSize?: number | string
  /** The size of all drafts, apart from their files. Default 128 MB. */
  totalTextSize?: number | string
  /** The size of all files. Default 2 GB. */
  totalFileSize?: number | string
  /** The size of the answers that one process keeps for repeated posts. Beyond it the oldest are dropped. Default 64 MB. */
  totalAnswerSize?: number | string
}

export interface DraftsOptions {
  /** At least 32 random bytes. Of a list, the first signs, and all are accepted. It may be the session's secret. */
  secret: Secret | readonly Secret[] | undefined
  /** A store of `@pagewright/session`. Default: this process's memory. */
  store?: SessionStore
  /** The folder in which files wait. Default: one in the system's temporary folder. */
  dir?: string | URL
  /** In place of `dir`, for object storage. */
  files?: FileStore
  /** How long drafts, files and answers are kept. Default: `'1d'`. */
  maxAge?: Duration
  limits?: DraftLimits
  /** Gives the id of the user who is logged in, if the app keeps that neither in the session's `userId` nor in `request.user`. */
  user?(request: FastifyRequest): string | number | bigint | null | undefined
}

export type Limits = Record<keyof DraftLimits, number>

export interface Settings extends Pick<DraftsOptions, 'store' | 'files' | 'user'> {
  readonly secrets: readonly Secret[]
  readonly dir: string | undefined
  readonly maxAge: number
  readonly limits: Limits
}

const MB = 1024 ** 2
const DEFAULT_LIMITS: Limits = {
  drafts: 50,
  files: 100,
  visitorSize: 250 * MB,
  totalTextSize: 128 * MB,
  totalFileSize: 2048 * MB,
  totalAnswerSize: 64 * MB,
}

/** Room for a few receipts. With none, a double click would act twice. */
const MIN_ANSWER_SIZE = 4096

const TYPES: Record<keyof DraftsOptions, string | null> = {
  secret: null,
  store: null,
  dir: null,
  files: 'object',
  maxAge: null,
  limits: 'object',
  user: 'function',
}

export const USER_IS_ASYNC = 'cannot be async. Look the user up in a hook, and return the id that the hook has set.'

export function resolveSettings(options: DraftsOptions): Settings {
  checkOptionTypes(options, TYPES, (name, reason) => new OptionError(name, reason))
  const { store, files, user, dir, maxAge = '1d' } = options
  if (store !== undefined) checkStore(store)
  if (files !== undefined) checkMethods('files', files, ['put', 'get', 'delete'], ['list'])
  if (dir !== undefined && files) throw new OptionError('dir', 'cannot be given together with "files". Choose one.')
  if (types.isAsyncFunction(user)) throw new OptionError('user', USER_IS_ASYNC)
  return {
    secrets: checkSecrets(options.secret, (option, reason) => new SecretError(option, reason)),
    store,
    files,
    user,
    dir: dir === undefined ? undefined : readDir(dir),
    maxAge: parseDuration(maxAge, (reason) => new OptionError('maxAge', `${reason}, not ${inspect(maxAge)}.`)),
    limits: readLimits(options.limits ?? {}),
  }
}

function checkStore(store: unknown): void {
  if (!isObject(store)) {
    const advice = 'Sessions that are sealed in cookies have no store to share. Leave it out to keep drafts in memory.'
    throw new OptionError(
      'store',
      `must be a store, such as memoryStore() or redisStore(client), not ${inspect(store)}. ${advice}`,
    )
  }
  if (isThenable(store)) throw new OptionError('store', 'is a promise. Await it first.')
  if (store.read === undefined && typeof store.destroy === 'function' && typeof store.touch === 'function')
    throw new OptionError('store', 'is a store of express-session. Wrap it in expressStore().')
  checkMethods('store', store, ['read', 'create', 'update', 'delete'], ['createIfAbsent', 'deleteExpired', 'setup'])
}

function checkMethods(option: string, given: object, required: readonly string[], optional: readonly string[]): void {
  const methods: Record<string, unknown> = Object(given)
  const names = [...required, ...optional.filter((name) => methods[name])]
  const missing = names.find((name) => typeof methods[name] !== 'function')
  if (missing) throw new OptionError(option, `has no method ${missing}(). It needs ${names.join('(), ')}().`)
}

function readDir(dir: unknown): string {
  const text = typeof dir === 'string' || dir instanceof URL ? String(dir) : ''
  const isRemote = (dir instanceof URL || /^[a-z][\w+.-]+:\/\//i.test(text)) && !text.startsWith('file:')
  if (text === '' || isRemote)
    throw new OptionError(
      'dir',
      `must be a path or a file: URL, not ${inspect(text || dir)}. For object storage, use "files".`,
    )
  const path = toAbsolutePath(text)
  if (isOtherThanFolder(path)) throw new OptionError('dir', `is ${path}, which is not a folder.`)
  return path
}

/** A folder that is missing is created later, and one that cannot be written to fails only the files. */
function isOtherThanFolder(path: string): boolean {
  try {
    return !statSync(path).isDirectory()
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR'
  }
}

function readLimits(given: DraftLimits): Limits {
  const limits = { ...DEFAULT_LIMITS }
  for (const [name, value] of Object.entries(given) as [keyof Limits, unknown][]) {
    if (!Object.hasOwn(limits, name))
      throw new OptionError(`limits.${name}`, `does not exist. The limits are: ${Object.keys(limits).join(', ')}.`)
    const isSize = name.endsWith('Size')
    const limit = isSize && typeof value === 'string' ? parseSize(value) : (value ?? limits[name])
    if (typeof limit !== 'number' || limit < 0 || Math.floor(limit) !== limit) {
      const expected = isSize ? "a number of bytes or a size such as '50MB'" : 'a whole number'
      throw new OptionError(`limits.${name}`, `must be ${expected}, not ${inspect(value)}.`)
    }
    limits[name] = limit
  }
  if (limits.totalAnswerSize < MIN_ANSWER_SIZE)
    throw new OptionError('limits.totalAnswerSize', `must be at least 4 KB, not ${limits.totalAnswerSize} bytes.`)
  return limits
}
