// The latest invalidations of all processes, numbered, in one hash. Each has an id, so a process can tell whether the log
// still goes on from the last one that it has read: not if it has been cut, or Redis has lost data.
import type { RedisCommands } from '@pagewright/core'

const KEY = 'pagewright:cache:1'
const MAX_ENTRIES = 10_000
const TTL_MS = 86_400_000

/** Appends ARGV[3], if there is one. Returns the newest number, then `lost` and the newest entry, or `ok` and the unread ones. */
const SCRIPT = `
local key, position, id = KEYS[1], tonumber(ARGV[1]), ARGV[2]
local last = tonumber(redis.call('HGET', key, 'last')) or 0
local known = redis.call('HGET', key, position)
local goesOn = known and string.sub(known, 1, #id + 1) == id .. ' '
if ARGV[3] ~= '' or last == 0 then
  last = last + 1
  redis.call('HSET', key, 'last', last, last, ARGV[4] .. ' ' .. (ARGV[3] ~= '' and ARGV[3] or '[]'))
  redis.call('HDEL', key, last - ${MAX_ENTRIES})
end
if redis.call('PTTL', key) < ${TTL_MS / 2} then redis.call('PEXPIRE', key, ${TTL_MS}) end
if not goesOn then return { tostring(last), 'lost', redis.call('HGET', key, last) } end
local reply = { tostring(last), 'ok' }
for each = position + 1, last do reply[#reply + 1] = redis.call('HGET', key, each) end
return reply`

/** Some tags, or everything. */
export type Invalidation = readonly string[] | 'all'

export class InvalidationLog {
  readonly #redis: RedisCommands
  readonly #process = crypto.randomUUID()
  #count = 0
  #position = '0'
  #id = ''

  constructor(redis: RedisCommands) {
    this.#redis = redis
  }

  /** Adds an invalidation, and returns those of other processes since the last call. Calls must not overlap. */
  async exchange(own: Invalidation | undefined): Promise<Invalidation[]> {
    const args = [this.#position, this.#id, own ? JSON.stringify(own) : '', `${this.#process}:${++this.#count}`]
    const reply = (await this.#redis.run(SCRIPT, KEY, args)) as unknown[]
    const [last = '0', state, ...entries] = reply.map(String)
    const others = entries.filter((entry) => !entry.startsWith(this.#process))
    const found = state === 'ok' ? others.map((entry) => JSON.parse(entry.slice(entry.indexOf(' ')))) : ['all']
    this.#position = last
    this.#id = entries.at(-1)?.split(' ', 1)[0] ?? this.#id
    return found
  }
}
