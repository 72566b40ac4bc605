import { resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

/** An absolute path, a path relative to the working directory, or a `file:` URL. */
export type PathLike = string | URL

export function toAbsolutePath(path: PathLike): string {
  return resolve(path instanceof URL || path.startsWith('file:') ? fileURLToPath(path) : path)
}

/** Whether `file` is `dir` or lies below it. Both are absolute, and links are not followed. */
export function isWithin(dir: string, file: string): boolean {
  return file === dir || file.startsWith(dir.endsWith(sep) ? dir : dir + sep)
}
