import { inspect } from 'node:util'
import {
  checkOptionTypes,
  checkSecrets,
  type Duration,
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

const TYPES: Record<keyof DraftsOptions, string | null> = {
  secret: null,
  store: 'object',
  dir: null,
  files: 'object',
  maxAge: null,
  limits: 'object',
  user: 'function',
}

export function resolveSettings(options: DraftsOptions): Settings {
  checkOptionTypes(options, TYPES, (name, reason) => new OptionError(name, reason))
  const { store, files, user, dir, maxAge = '1d' } = options
  checkMethods('store', store, ['read', 'create', 'update', 'delete'])
  checkMethods('files', files, ['put', 'get', 'delete'])
  if (dir !== undefined && files) throw new OptionError('dir', 'cannot be given together with "files". Choose one.')
  if (dir !== undefined && !(dir instanceof URL) && (typeof dir !== 'string' || dir === ''))
    throw new OptionError('dir', `must be a path or a URL, not ${inspect(dir)}.`)
  return {
    secrets: checkSecrets(options.secret, (option, reason) => new SecretError(option, reason)),
    store,
    files,
    user,
    dir: dir === undefined ? undefined : toAbsolutePath(dir),
    maxAge: parseDuration(maxAge, (reason) => new OptionError('maxAge', `${reason}, not ${inspect(maxAge)}.`)),
    limits: readLimits(options.limits ?? {}),
  }
}

function checkMethods(option: string, given: object | undefined, names: readonly string[]): void {
  const missing = given === undefined ? undefined : names.find((name) => typeof Object(given)[name] !== 'function')
  if (missing) throw new OptionError(option, `has no method ${missing}(). It needs ${names.join('(), ')}().`)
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
  return limits
}
