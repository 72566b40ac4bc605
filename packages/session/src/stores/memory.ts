import { LRUCache } from 'lru-cache'
import { OptionError, quote } from '../errors.ts'
import { refuseUnknown } from '../options.ts'
import { applyChanges, isLive, type SessionRecord, type SessionStore, sizeOf } from './store.ts'

export interface MemoryStoreOptions {
  /** Default: 100,000. */
  maxSessions?: number
  /** The size of all their data together. Default: 128 MiB. */
  maxBytes?: number
}

/** Keeps sessions in this process. Past a limit, those that were used longest ago end. */
export function memoryStore(options: MemoryStoreOptions = {}): SessionStore {
  refuseUnknown(options, ['maxSessions', 'maxBytes'])
  const maxSessions = limitOf('maxSessions', options.maxSessions ?? 100_000)
  const maxBytes = limitOf('maxBytes', options.maxBytes ?? 128 * 1024 * 1024)
  /** A record is replaced and never changed, so readers can share it. The count is kept below: `max` preallocates. */
  const records = new LRUCache<string, SessionRecord>({ maxSize: maxBytes })

  function put(record: SessionRecord): void {
    const size = sizeOf(record) || 1
    if (size > maxBytes) throw new OptionError('maxBytes', `is ${maxBytes}, too little for a session of ${size} bytes.`)
    records.set(record.key, record, { size })
    if (records.size > maxSessions) records.pop()
  }

  function read(key: string): SessionRecord | undefined {
    const record = records.get(key)
    return record && isLive(record) ? record : undefined
  }

  return {
    read,
    create: put,
    update(key, generation, changes) {
      const record = read(key)
      if (record?.generation !== generation) return false
      put(applyChanges(record, changes))
      return true
    },
    delete: (key) => read(key) !== undefined && records.delete(key),
    list: (userId) => [...records.values()].filter((record) => record.userId === userId && isLive(record)),
    deleteExpired() {
      const expired = [...records.values()].filter((record) => !isLive(record))
      for (const { key } of expired) records.delete(key)
      return expired.length
    },
  }
}

function limitOf(option: string, limit: number): number {
  if (Number.isInteger(limit) && limit > 0) return limit
  throw new OptionError(option, `must be a whole number above 0, not ${quote(limit)}.`)
}
