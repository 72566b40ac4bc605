import { resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

/** An absolute path, a path relative to the working directory, or a `file:` URL. */
export type PathLike = string | URL

export function toAbsolutePath(path: PathLike): string {
  return resolve(path instanceof URL || path.startsWith('file:') ? fileURLToPath(path) : path)
}

/** Whether `file` is `dir` or is inside it. Both must be absolute. Symlinks are not resolved. */
export function isWithin(dir: string, file: string): boolean {
  return file === dir || file.startsWith(dir.endsWith(sep) ? dir : dir + sep)
}

/** Whether a search of the app's folders skips this file or folder. `.well-known` is a part of URLs (RFC 8615), so it is not skipped. */
export function isSkippedName(name: string): boolean {
  return name === 'node_modules' || (name.startsWith('.') && name !== '.well-known')
}
