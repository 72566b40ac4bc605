import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { findMisnamedGuard, GUARD_ADVICE, isPrivateFolder, isSkippedName, isWithin } from '@pagewright/core'

export interface FoundFile {
  readonly file: string
  readonly name: string
  /** The folders between the root and the file. */
  readonly folder: readonly string[]
}

/**
 * Lists the files under `root` in a stable order, skipping hidden files, `node_modules` and folders that start with
 * `_`. A symlink that is broken or points outside `root` is skipped with a warning.
 */
export function walk(root: string, warn: (message: string) => void): FoundFile[] {
  const realRoot = realpathSync(root)

  function visit(dir: string, folder: string[], above: string[]): FoundFile[] {
    const entries = readdirSync(dir, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))
    const misnamed = findMisnamedGuard(entries.map(({ name }) => name))
    if (misnamed) warn(`${join(dir, misnamed)} ${GUARD_ADVICE}`)
    return entries.flatMap((entry) => {
      const file = join(dir, entry.name)
      if (isSkippedName(entry.name)) return []
      if (entry.isSymbolicLink() && !(existsSync(file) && isWithin(realRoot, realpathSync(file)))) {
        warn(`${file} is not served, because it is a link to nothing inside its folder. Mount it with "folders".`)
        return []
      }
      // macOS can store an accented letter as two code points (NFD), while browsers send one (NFC).
      const name = entry.name.normalize('NFC')
      const kind = entry.isSymbolicLink() ? statSync(file) : entry
      if (!kind.isDirectory()) return kind.isFile() ? [{ file, name, folder }] : []
      const real = realpathSync(file)
      return isPrivateFolder(name) || above.includes(real) ? [] : visit(file, [...folder, name], [...above, real])
    })
  }

  return visit(root, [], [realRoot])
}
