import { existsSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, sep } from 'node:path'

/** In JSON, a path is a string that starts with NUL, which no name of a file can. */
const PATH_IN_JSON = /"\\u0000((?:[^"\\]|\\.)*)"/g

/**
 * Writes paths so that they hold on another machine: from the app's folder and with forward slashes. A file of an
 * installed package is written from `node_modules`, which may be beside dist/ or inside it.
 */
export class PortablePaths {
  readonly #root: string

  constructor(root: string) {
    this.#root = root
  }

  write(file: string): string {
    const isInside = file.startsWith(this.#root + sep)
    const path = (isInside ? file.slice(this.#root.length + 1) : relative(this.#root, file)).replaceAll(sep, '/')
    return path.replace(/^(?:.*?\/)??(?=node_modules\/)/, '')
  }

  read(path: string): string {
    if (!path.startsWith('node_modules/')) return join(this.#root, path)
    let dir = this.#root
    while (!existsSync(join(dir, path)) && dir !== dirname(dir)) dir = dirname(dir)
    return join(dir, path)
  }

  /** Like `JSON.stringify`, for a value in which every absolute path is made portable. */
  stringify(value: unknown): string {
    return JSON.stringify(value, (_, each) =>
      typeof each === 'string' && isAbsolute(each) ? `\0${this.write(each)}` : each,
    )
  }

  parse(json: string): unknown {
    return JSON.parse(json.replace(PATH_IN_JSON, (_, path) => JSON.stringify(this.read(JSON.parse(`"${path}"`)))))
  }
}
