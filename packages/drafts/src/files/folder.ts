import { openAsBlob } from 'node:fs'
import { access, lstat, mkdir, readdir, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { OptionError } from '../errors.ts'
import type { FileStore } from '../options.ts'

const ifMissing =
  <T>(value: T) =>
  (error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? value : Promise.reject(error)

/** Keeps files in a folder that only the app's user can open. It is created for the first file, so a read-only disk can still start. */
export function createFolderStore(given: string | undefined): FileStore {
  const user = process.getuid?.()
  const dir = given ?? join(tmpdir(), `pagewright-drafts-${user ?? 'files'}`)

  /** Any user of the machine could have made a folder of this name first. */
  async function checkOwner(): Promise<void> {
    const stats = given === undefined && user !== undefined ? await lstat(dir) : undefined
    if (stats && !(stats.isDirectory() && stats.uid === user))
      throw new OptionError('dir', `is needed, because ${dir} is not a folder of this user.`)
  }

  return {
    async put(id, file) {
      await mkdir(dir, { recursive: true, mode: 0o700 })
      await checkOwner()
      await writeFile(join(dir, id), file.stream(), { flag: 'wx', mode: 0o600 })
    },
    // The error of `openAsBlob()` does not say whether the file is missing.
    get: (id) => access(join(dir, id)).then(() => openAsBlob(join(dir, id)), ifMissing(undefined)),
    delete: (id) => rm(join(dir, id), { force: true }),
    list: () =>
      checkOwner()
        .then(() => readdir(dir))
        .catch(ifMissing([])),
  }
}
