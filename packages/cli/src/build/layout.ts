import { dirname, join, relative, resolve, sep } from 'node:path'
import { isWithin } from '@pagewright/core'

/**
 * Decides where each file goes. dist/ mirrors the app's folder, so paths from `import.meta.url` keep working. If the app
 * has files outside its folder, dist/ mirrors the nearest folder that has them all.
 */
export class Layout {
  readonly #base: string

  constructor(paths: readonly string[]) {
    let base = process.cwd()
    for (const path of paths) while (!isWithin(base, path) && base !== dirname(base)) base = dirname(base)
    this.#base = base
  }

  canHold(file: string): boolean {
    return isWithin(this.#base, file)
  }

  /** Returns the path of a file inside dist/. */
  place(file: string): string {
    // A folder of that name would hide the installed packages.
    return toPosix(relative(this.#base, file)).replace(/(?<=^|\/)node_modules\//g, '_modules/')
  }

  /** Returns the path by which the source map of the file `from` in dist/ names a source. */
  findSourcePath(from: string, source: string): string {
    return toPosix(relative(dirname(join(resolve('dist'), from)), source))
  }
}

/** Returns the specifier with which one file in dist/ imports another. */
export function toImportPath(from: string, to: string): string {
  const path = toPosix(relative(dirname(from), to)).replace(/[%?#]/g, encodeURIComponent)
  return path.startsWith('../') ? path : `./${path}`
}

function toPosix(path: string): string {
  return path.replaceAll(sep, '/')
}
