import { realpathSync, statSync } from 'node:fs'
import { findBuild, isWithin, type PathLike, toAppPath } from '@pagewright/core'
import { FolderError, OptionError } from '../errors.ts'

export function toPath(path: PathLike, option: string): string {
  if (typeof path !== 'string' && !(path instanceof URL))
    throw new OptionError(option, 'must be a path or a file: URL.')
  return toAppPath(path)
}

type Paths = PathLike | readonly PathLike[] | undefined

/** Converts one path or a list of paths to absolute ones. */
export function toPaths(paths: Paths, option: string): string[] {
  return [paths ?? []].flat().map((each) => toPath(each, option))
}

/** Like `toPaths`, for folders. One that does not exist is an error, which is thrown unless there is an `onMissing`. */
export function toFolders(paths: Paths, option: string, onMissing?: (error: Error) => void): string[] {
  const folders = toPaths(paths, option)
  for (const path of folders.filter((each) => !isFolder(each))) {
    if (onMissing === undefined) throw new FolderError(path, option)
    onMissing(new FolderError(path, option))
  }
  return folders
}

export function isFolder(path: string): boolean {
  return tryStat(path)?.isDirectory() === true
}

export function isFile(path: string): boolean {
  return findBuild()?.hasFile?.(path) ?? tryStat(path)?.isFile() === true
}

function tryStat(path: string) {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch (error) {
    // These errors also mean that there is no such file: the name is too long, uses a file as a folder, or loops.
    if (['ENAMETOOLONG', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined
    throw error
  }
}

/** The folders and single files that templates may come from. */
export class AllowedPaths {
  readonly #paths = new Set<string>()

  add(path: string): void {
    this.#paths.add(path)
  }

  /** Checks the path as written, without touching the disk. */
  containsPath(file: string): boolean {
    return [...this.#paths].some((path) => isWithin(path, file))
  }

  /** Checks the path after following symbolic links. */
  containsRealPath(file: string): boolean {
    // A build has copies in place of links.
    if (findBuild()?.hasFile?.(file)) return true
    const real = realpathSync(file)
    return real === file || [...this.#paths].some((path) => tryStat(path) && isWithin(realpathSync(path), real))
  }
}
