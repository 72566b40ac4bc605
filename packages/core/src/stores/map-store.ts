import { applyChanges, isLive, type SessionRecord, type SessionStore } from './store.ts'

/** A `Map`, or a cache with the same methods. */
interface RecordMap {
  get(key: string): SessionRecord | undefined
  delete(key: string): boolean
  values(): Iterable<SessionRecord>
}

/** A store in this process's memory. `put` adds a record to `records`. Records are never changed in place, so readers can share them. */
export function createMapStore(records: RecordMap, put: (record: SessionRecord) => void): SessionStore {
  function read(key: string): SessionRecord | undefined {
    const record = records.get(key)
    return record && isLive(record) ? record : undefined
  }

  return {
    read,
    create: put,
    createIfAbsent(record) {
      if (read(record.key)) return false
      put(record)
      return true
    },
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
