import { isAbsolute } from 'node:path'
import { findBuild, onceAtBuild, type PathLike } from '@pagewright/core'
import { NotBuiltError } from '../errors.ts'
import { type SiteFiles, scan } from './scan.ts'
import { type Mount, resolveSources, type SourceOptions, toPath } from './sources.ts'

/** Scans the folders that the options name. A built app has the result in its build. */
export function findSiteFiles(
  options: SourceOptions,
  extensions: readonly string[],
  warn: (message: string) => void,
): { mounts: readonly Mount[]; files: SiteFiles } {
  return onceAtBuild(['pages', describeSources(options), extensions], () => {
    const sources = resolveSources(options, extensions)
    // The copies in a build have no code beside them, so a scan would serve them without their guards.
    const paths = [...sources.mounts.map(({ dir }) => dir), ...sources.maps.map(({ template }) => template)]
    const copied = paths.find((path) => findBuild()?.contains(path))
    if (copied !== undefined) throw new NotBuiltError(copied)
    return { mounts: sources.mounts, files: scan(sources, extensions, warn) }
  })
}

/** Writes the options so that a build, which changes their absolute paths, can recognize them. */
function describeSources({ dir, folders, maps }: SourceOptions): unknown {
  const describe = (path: PathLike, option: string) =>
    typeof path === 'string' && !isAbsolute(path) && !path.startsWith('file:') ? path : toPath(path, option)
  const describeAll = (paths: SourceOptions['maps'], option: string) =>
    paths && Object.entries(paths).map(([url, path]) => ({ [url]: describe(path, `${option}.${url}`) }))
  return [dir == null ? dir : describe(dir, 'dir'), describeAll(folders, 'folders'), describeAll(maps, 'maps')]
}
