import {
  adaptRedisClient,
  isLive,
  type RecordChanges,
  type RedisClient,
  type SessionRecord,
  type SessionStore,
} from '@pagewright/core'
import { ArgumentError, OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'

export interface RedisStoreOptions {
  /** The prefix of every key. Default: `'session:'`. */
  prefix?: string
}

// <prefix>s:<key>      a hash: "v" is the version, the record's properties follow, and each field has a dot in front
// <prefix>u1:<userId>  the keys of a user's sessions, scored by when they end at the latest
const VERSION = '1'

/**
 * ARGV: the current time, the expected generation ('' to create, '?' to create if absent), then pairs of name and value. An empty value deletes
 * the name, and any other value has '=' in front of it.
 */
const WRITE = `
local function remaining()
  local deadlines = redis.call('HMGET', KEYS[1], 'idleUntil', 'endsAt')
  return math.min(tonumber(deadlines[1]), tonumber(deadlines[2])) - tonumber(ARGV[1])
end
if ARGV[2] == '?' then
  if redis.call('EXISTS', KEYS[1]) == 1 then
    if remaining() > 0 then return 0 end
    redis.call('DEL', KEYS[1])
  end
elseif ARGV[2] ~= '' and (redis.call('HGET', KEYS[1], 'generation') ~= ARGV[2] or remaining() <= 0) then return 0 end
for i = 3, #ARGV, 2 do
  if ARGV[i + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[i])
  else redis.call('HSET', KEYS[1], ARGV[i], string.sub(ARGV[i + 1], 2)) end
end
redis.call('PEXPIRE', KEYS[1], string.format('%.0f', remaining()))
return 1`

/** ARGV: the current time, the session's key, and the time when the session ends. */
const INDEX = `
redis.call('ZADD', KEYS[1], 'GT', ARGV[3], ARGV[2])
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', ARGV[1])
local last = redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2]
if last then redis.call('PEXPIRE', KEYS[1], string.format('%.0f', tonumber(last) - tonumber(ARGV[1]))) end`

const DELETE = `return redis.call('DEL', KEYS[1])`
const MEMBERS = `return redis.call('ZRANGE', KEYS[1], 0, -1)`
const UNINDEX = `for _, key in ipairs(ARGV) do redis.call('ZREM', KEYS[1], key) end`

/** Keeps sessions in Redis 6.2 or later, or in a Redis Cluster. Redis removes expired sessions itself. */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): SessionStore {
  const redis = adaptRedisClient(client, (reason) => new ArgumentError('redisStore()', reason))
  assertKnownOptions(options, ['prefix'])
  const { prefix = 'session:' } = options
  if (typeof prefix !== 'string') throw new OptionError('prefix', `must be a string, not ${quote(prefix)}.`)
  const sessionKey = (key: string) => `${prefix}s:${key}`
  const userKey = (userId: string) => `${prefix}u${VERSION}:${userId}`

  const read = (key: string) => redis.hash(sessionKey(key)).then((hash) => fromHash(key, hash))

  async function write(key: string, expected: string, properties: object, fields: RecordChanges['fields']) {
    const args = [String(Date.now()), expected]
    // Set values before deleting any. Redis only checks its memory limit at a script's first write, and allows deletes.
    for (const [name, value] of Object.entries(properties)) if ((value ?? null) !== null) args.push(name, `=${value}`)
    for (const [name, text] of Object.entries(fields)) if (text !== null) args.push(`.${name}`, `=${text}`)
    for (const [name, text] of Object.entries(fields)) if (text === null) args.push(`.${name}`, '')
    return Number(await redis.run(WRITE, sessionKey(key), args)) === 1
  }

  async function index(key: string, userId: string | null | undefined, endsAt: number | undefined) {
    if (!userId) return
    const until = endsAt ?? (await read(key))?.endsAt
    if (until !== undefined) await redis.run(INDEX, userKey(userId), [String(Date.now()), key, String(until)])
  }

  // A session and its user's index may be on different cluster nodes, so they cannot be written atomically. The session
  // is written first, because list() removes index entries that have no session. If indexing fails, no cookie is
  // issued.
  return {
    read,
    async create({ key, fields, ...properties }) {
      await write(key, '', { v: VERSION, ...properties }, fields)
      await index(key, properties.userId, properties.endsAt)
    },
    async createIfAbsent({ key, fields, ...properties }) {
      const isWritten = await write(key, '?', { v: VERSION, ...properties }, fields)
      if (isWritten) await index(key, properties.userId, properties.endsAt)
      return isWritten
    },
    async update(key, generation, { fields, ...properties }) {
      // Also index before the write, so that a session whose lifetime is extended can never outlive its index entry.
      await index(key, properties.userId, properties.endsAt)
      const isWritten = await write(key, generation, properties, fields)
      if (isWritten) await index(key, properties.userId, properties.endsAt)
      return isWritten
    },
    delete: async (key) => Number(await redis.run(DELETE, sessionKey(key), [])) === 1,
    async list(userId) {
      const keys = ((await redis.run(MEMBERS, userKey(userId), [])) as unknown[]).map(String)
      const records = await Promise.all(keys.map(read))
      const gone = keys.filter((_, position) => records[position] === undefined)
      if (gone.length > 0) await redis.run(UNINDEX, userKey(userId), gone)
      return records.filter((record): record is SessionRecord => record?.userId === userId)
    },
  }
}

function fromHash(key: string, hash: Record<string, string>): SessionRecord | undefined {
  if (hash.v !== VERSION) return undefined
  const fields: Record<string, string> = {}
  for (const name in hash) if (name.startsWith('.')) fields[name.slice(1)] = hash[name] as string
  const record = {
    key,
    generation: hash.generation as string,
    userId: hash.userId ?? null,
    createdAt: Number(hash.createdAt),
    idleUntil: Number(hash.idleUntil),
    endsAt: Number(hash.endsAt),
    fields,
  }
  return isLive(record) ? record : undefined
}
