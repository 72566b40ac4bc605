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
  /** In order of use. A record is replaced and never changed, so readers can share it. */
  const records = new Map<string, SessionRecord>()
  let bytes = 0

  function remove(record: SessionRecord): void {
    records.delete(record.key)
    bytes -= sizeOf(record)
  }

  function put(record: SessionRecord, replaced?: SessionRecord): void {
    const size = sizeOf(record)
    if (size > maxBytes) throw new OptionError('maxBytes', `is ${maxBytes}, too little for a session of ${size} bytes.`)
    if (replaced) remove(replaced)
    records.set(record.key, record)
    bytes += size
    while (records.size > maxSessions || bytes > maxBytes) remove(records.values().next().value as SessionRecord)
  }

  function find(key: string): SessionRecord | undefined {
    const record = records.get(key)
    return record && isLive(record) ? record : undefined
  }

  return {
    read(key) {
      const record = find(key)
      if (record && records.delete(key)) records.set(key, record)
      return record
    },
    create: (record) => put(record),
    update(key, generation, changes) {
      const record = find(key)
      if (record?.generation !== generation) return false
      put(applyChanges(record, changes), record)
      return true
    },
    delete(key) {
      const record = find(key)
      if (record) remove(record)
      return record !== undefined
    },
    list: (userId) => [...records.values()].filter((record) => record.userId === userId && isLive(record)),
    deleteExpired() {
      const expired = [...records.values()].filter((record) => !isLive(record))
      expired.forEach(remove)
      return expired.length
    },
  }
}

function limitOf(option: string, limit: number): number {
  if (Number.isInteger(limit) && limit > 0) return limit
  throw new OptionError(option, `must be a whole number above 0, not ${quote(limit)}.`)
}
