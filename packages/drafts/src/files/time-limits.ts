import { OptionError } from '../errors.ts'
import type { FileStore } from '../options.ts'
import { limitWait } from '../store/limit-wait.ts'
import { parseFileId } from './file-id.ts'

const TIMEOUT_MS = 10_000
const BYTES_PER_SECOND = 1024 ** 2

export interface Files extends Omit<FileStore, 'list'> {
  list(): AsyncIterable<string>
}

/** Makes each call of a file store end, so that one which hangs holds up neither a post nor the app's close. */
export function withTimeLimits(store: FileStore): Files {
  const limit = <T>(method: string, result: T | Promise<T>, size = 0) =>
    limitWait(result, TIMEOUT_MS + 1000 * Math.floor(size / BYTES_PER_SECOND), `, in ${method}() of its files`)

  return {
    put: async (id, file) => limit('put', store.put(id, file), file.size),
    async get(id) {
      const blob = await limit('get', store.get(id), parseFileId(id)?.size)
      if (blob === undefined || blob === null || blob instanceof Blob) return blob
      throw new OptionError('files', 'has a get() that gave no Blob. Wrap the bytes in new Blob([bytes]).')
    },
    delete: async (id) => limit('delete', store.delete(id)),
    async *list() {
      async function* listAll() {
        yield* (await store.list?.()) ?? []
      }
      const ids = listAll()
      for (let next = await limit('list', ids.next()); !next.done; next = await limit('list', ids.next()))
        yield next.value
    },
  }
}
