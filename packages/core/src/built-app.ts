// Lets the same code of a plugin run in an app that is built, and in one that is not.
import { findBuild } from './contracts/build.ts'
import { findCommand } from './contracts/command.ts'
import { type PathLike, toAbsolutePath } from './paths.ts'

/** Resolves a path to the app's own files, such as its templates. In a built app those are in dist/. */
export function toAppPath(path: PathLike): string {
  return findBuild()?.locate(path) ?? toAbsolutePath(path)
}

/** Returns the result of `compute`, which a built app has from the time of its build. */
export function onceAtBuild<T>(key: readonly unknown[], compute: () => T): T {
  const recorded = findBuild()?.recall(key)
  if (recorded !== undefined) return recorded as T
  const value = compute()
  findCommand()?.record?.(key, value)
  return value
}
