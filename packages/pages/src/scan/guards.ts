import { realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { findCodeFiles, GUARD_STEM, isWithin } from '@pagewright/core'
import { ConflictError } from '../errors.ts'
import type { Mount } from './sources.ts'

/**
 * Finds the `_middleware` files that apply to a page. A folder's middleware covers both the pages served under its URL
 * and the files inside it on disk, so a map, mount or symlink cannot bypass it.
 */
export class Guards {
  readonly #mounts: readonly Mount[]
  readonly #realDirs: readonly string[]
  readonly #byDir = new Map<string, string | undefined>()

  constructor(mounts: readonly Mount[]) {
    this.#mounts = mounts.toReversed()
    this.#realDirs = mounts.map(({ dir }) => realpathSync(dir))
  }

  /** Returns the files, outermost first. `folder` is the page's folder as it appears in URLs. */
  find(folder: readonly string[], files: readonly (string | undefined)[]): string[] {
    const dirs = [...this.#dirsByUrl(folder), ...files.flatMap((file) => (file ? this.#dirsOnDisk(file) : []))]
    return [...new Set(dirs.flatMap((dir) => this.#findInDir(dir) ?? []))]
  }

  #dirsByUrl(folder: readonly string[]): string[] {
    return Array.from({ length: folder.length + 1 }, (_, depth) =>
      this.#mounts
        .filter(({ at }) => at.length <= depth && at.every((part, index) => part === folder[index]))
        .map(({ dir, at }) => join(dir, ...folder.slice(at.length, depth))),
    ).flat()
  }

  #dirsOnDisk(file: string): string[] {
    return [realpathSync(dirname(file)), dirname(realpathSync(file))].flatMap((own) => {
      const dirs = [own]
      for (let dir = own; dir !== dirname(dir) && this.#isMounted(dirname(dir)); dir = dirname(dir))
        dirs.unshift(dirname(dir))
      return dirs
    })
  }

  #isMounted(dir: string): boolean {
    return this.#realDirs.some((root) => isWithin(root, dir))
  }

  #findInDir(dir: string): string | undefined {
    if (!this.#byDir.has(dir)) {
      const [file, other] = findCodeFiles(join(dir, GUARD_STEM))
      if (other !== undefined) throw new ConflictError(file, other, 'the middleware of their folder')
      this.#byDir.set(dir, file && realpathSync(file))
    }
    return this.#byDir.get(dir)
  }
}
