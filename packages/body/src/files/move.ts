import { randomUUID } from 'node:crypto'
import { constants } from 'node:fs'
import { copyFile, link, mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { toAbsolutePath } from '@pagewright/core'
import { FileExistsError } from '../errors.ts'
import { SpooledFile } from './spooled-file.ts'

export interface MoveOptions {
  /** Replaces a file that is at the destination. By default that is an error. */
  overwrite?: boolean
}

/**
 * Moves an upload to its destination, and creates any missing folders. A large upload is not read into memory, and on
 * the same disk it is not copied either. The file appears whole or not at all.
 *
 * @example
 * await moveFile(request.body.photo, `uploads/${randomUUID()}.jpg`)
 */
export async function moveFile(file: Blob, destination: string | URL, options: MoveOptions = {}): Promise<void> {
  const path = toAbsolutePath(destination)
  const location = SpooledFile.getLocation(file)
  if (!location) return writeAtomically(path, options, (tempPath) => writeFile(tempPath, file.stream()))

  await location.spool.enqueue(async () => {
    // Only the first move may use a hard link. Otherwise a change to one destination would show in the other.
    await writeAtomically(path, options, (tempPath) =>
      (location.isLinked ? copyFile : linkOrCopy)(location.path, tempPath),
    )
    location.isLinked = true
  })
}

/** Calls `write` with a hidden temporary path beside the destination, then gives the file its real name. */
async function writeAtomically(path: string, { overwrite }: MoveOptions, write: (tempPath: string) => Promise<void>) {
  const tempPath = join(dirname(path), `.${randomUUID()}.tmp`)
  await mkdir(dirname(path), { recursive: true })
  try {
    await write(tempPath)
    await (overwrite ? rename : linkOrCopy)(tempPath, path)
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? new FileExistsError(path) : error
  } finally {
    await rm(tempPath, { force: true })
  }
}

/**
 * Falls back to copying, since a hard link cannot cross disks and some file systems have none. It never replaces a
 * file.
 */
function linkOrCopy(source: string, destination: string): Promise<void> {
  return link(source, destination).catch(() => copyFile(source, destination, constants.COPYFILE_EXCL))
}
