import { basename, dirname, extname, isAbsolute, join, resolve, sep } from 'node:path'
import { isWithin, lazy } from '@pagewright/core'
import { isFile } from '@pagewright/templates'
import { listFilesLeniently } from './list-files.ts'

const VIEWS_FOLDER = /^_?(views?|templates?|layouts?)$/i

/** The folder itself and those around it, innermost first, up to `top`. */
function listFolders(dir: string, top: string): string[] {
  return dir === top || !isWithin(top, dir) ? [dir] : [dir, ...listFolders(dirname(dir), top)]
}

/** The folders around `dir` whose names say that they hold a project's templates, innermost first. */
export function listViewsFolders(dir: string, top: string): string[] {
  return listFolders(dir, top).filter((each) => VIEWS_FOLDER.test(basename(each)))
}

/** Finds the file that a host's template names. The host's `views` and `root` options are guessed from the folders. */
export class Finder {
  readonly #dirs: readonly string[]
  readonly #top: string
  readonly #listAll = lazy(() => listFilesLeniently(this.#top))

  /** `top` is the folder of the whole project. */
  constructor(dirs: readonly string[], top: string) {
    this.#dirs = dirs
    this.#top = top
  }

  /** As ejs does, this looks beside the template, and then in the folders. A name that starts with `/` skips the first. */
  find(helper: string, name: string, from: string): string | undefined {
    const beside = isAbsolute(name) ? [] : [dirname(from)]
    const folders = [...listViewsFolders(dirname(from), this.#top), ...this.#dirs, this.#top]
    const paths = listPaths(helper, name, from)
    return [...beside, ...folders].flatMap((dir) => paths.map((path) => join(dir, path))).find(isFile)
  }

  /** Finds a file that the name would lead to from a folder that only the host knows, or where case does not count. */
  findElsewhere(helper: string, name: string, from: string): string | undefined {
    const paths = listPaths(helper, name, from)
    const exact = paths.map((path) => resolve(dirname(from), path))
    const ends = name.startsWith('..') ? exact : paths.map((path) => join(sep, path))
    const matches = (file: string) => ends.some((end) => file.toLowerCase().endsWith(end.toLowerCase()))
    return exact.find(isFile) ?? this.#listAll().find(matches)
  }
}

/** ejs adds only `.ejs`. The helpers of other hosts also try `_name`, `name/index` and the template's own extension. */
function listPaths(helper: string, name: string, from: string): string[] {
  if (helper === 'include') return [extname(name) ? name : `${name}.ejs`]
  const bases = [name, join(dirname(name), `_${basename(name)}`), join(name, 'index')]
  return bases.flatMap((base) => [base + extname(from), `${base}.ejs`, base])
}
