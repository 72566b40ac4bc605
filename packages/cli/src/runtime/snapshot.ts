// The next build replaces dist/ under a running server, which has not yet rendered every template. So the server reads
// the list of its files and their texts when it starts.
import { readFileSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { BUILD_FOLDER, FILES, type Manifest } from './manifest.ts'

/** The files of dist/, as they were when the app started. Every path that it gets must be inside that folder. */
export class Snapshot {
  readonly #dist: string
  readonly #positions: Manifest['texts']
  readonly #texts: Buffer
  readonly #list: string
  readonly #stamp: string
  #files: ReadonlySet<string> | undefined

  constructor(dist: string, positions: Manifest['texts']) {
    this.#dist = dist
    this.#positions = positions
    this.#texts = readFileSync(join(dist, BUILD_FOLDER, FILES.texts))
    this.#list = readFileSync(join(dist, BUILD_FOLDER, FILES.contents), 'utf8')
    this.#stamp = this.#readStamp()
  }

  has(file: string): boolean | undefined {
    this.#files ??= new Set((JSON.parse(this.#list) as string[]).map(toPosix))
    if (this.#files.has(this.#name(file))) return true
    // A file that the app has written there itself counts, but not one of the next build.
    return this.#readStamp() === this.#stamp ? undefined : false
  }

  read(file: string): Buffer | undefined {
    const name = this.#name(file)
    if (!Object.hasOwn(this.#positions, name)) return undefined
    return this.#texts.subarray(...(this.#positions[name] as [number, number]))
  }

  #name(file: string): string {
    return toPosix(relative(this.#dist, file))
  }

  #readStamp(): string {
    const stats = statSync(join(this.#dist, BUILD_FOLDER, FILES.manifest), { throwIfNoEntry: false })
    return `${stats?.ino} ${stats?.mtimeMs}`
  }
}

function toPosix(path: string): string {
  return path.replaceAll('\\', '/')
}
