import { createMapStore, isDraftsKey, type SessionRecord, type SessionStore } from '@pagewright/core'
import { LRUCache } from 'lru-cache'
import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'
import { measureRecord } from './measure.ts'

export interface MemoryStoreOptions {
  /** Default: 100,000. */
  maxSessions?: number
  /** The total size of all sessions' data. Default: 128 MiB. */
  maxBytes?: number
}

/** Keeps sessions in this process's memory. When a limit is reached, the least recently used sessions are dropped. */
export function memoryStore(options: MemoryStoreOptions = {}): SessionStore {
  assertKnownOptions(options, ['maxSessions', 'maxBytes'])
  const maxSessions = checkLimit('maxSessions', options.maxSessions ?? 100_000)
  const maxBytes = checkLimit('maxBytes', options.maxBytes ?? 128 * 1024 * 1024)
  // `put()` limits the count, because the cache's own `max` option would allocate all its memory up front.
  const records = new LRUCache<string, SessionRecord>({ maxSize: maxBytes })

  // Drafts has limits of its own. Among the sessions, its records would end logins, and be dropped without a word.
  // The marks of moved sessions have such keys too, because dropping one could bring back an ended session.
  const drafts = new Map<string, SessionRecord>()
  const choose = (key: string) => (isDraftsKey(key) ? drafts : records)

  function put(record: SessionRecord): void {
    if (isDraftsKey(record.key)) return void drafts.set(record.key, record)
    const size = measureRecord(record) || 1
    if (size > maxBytes) throw new OptionError('maxBytes', `is ${maxBytes}, too little for a session of ${size} bytes.`)
    records.set(record.key, record, { size })
    if (records.size > maxSessions) records.pop()
  }

  return createMapStore(
    {
      get: (key) => choose(key).get(key),
      delete: (key) => choose(key).delete(key),
      values: () => [...records.values(), ...drafts.values()],
    },
    put,
  )
}

function checkLimit(option: string, limit: number): number {
  if (Number.isInteger(limit) && limit > 0) return limit
  throw new OptionError(option, `must be a whole number above 0, not ${quote(limit)}.`)
}
