import { randomUUID } from 'node:crypto'
import { constants } from 'node:fs'
import { copyFile, link, mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { FileExistsError } from '../errors.ts'
import { absolutePath } from '../options.ts'
import { SpooledFile } from './spooled-file.ts'

export interface MoveOptions {
  /** Replaces a file that is at the destination. By default that is an error. */
  overwrite?: boolean
}

/**
 * Puts an upload in its final place, making the folders on the way. A large one is not read into memory, and on the
 * same disk it is not copied either. The file appears whole or not at all.
 *
 * @example
 * await moveFile(request.body.photo, `uploads/${randomUUID()}.jpg`)
 */
export async function moveFile(file: Blob, destination: string | URL, options: MoveOptions = {}): Promise<void> {
  const path = absolutePath(destination)
  const place = SpooledFile.placeOf(file)
  if (!place) return publish(path, options, (draft) => writeFile(draft, file.stream()))

  await place.spool.hold(async () => {
    // Two links would be one file under two names, where a change to either shows in both.
    await publish(path, options, (draft) => (place.isLinked ? copyFile : linkOrCopy)(place.path, draft))
    place.isLinked = true
  })
}

/** Has `write` make the file under a hidden name beside its destination, then gives it the real one. */
async function publish(path: string, { overwrite }: MoveOptions, write: (draft: string) => Promise<void>) {
  const draft = join(dirname(path), `.${randomUUID()}.tmp`)
  await mkdir(dirname(path), { recursive: true })
  try {
    await write(draft)
    await (overwrite ? rename : linkOrCopy)(draft, path)
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? new FileExistsError(path) : error
  } finally {
    await rm(draft, { force: true })
  }
}

/** A link cannot cross disks, and some file systems have none. Neither way replaces a file. */
function linkOrCopy(source: string, destination: string): Promise<void> {
  return link(source, destination).catch(() => copyFile(source, destination, constants.COPYFILE_EXCL))
}
