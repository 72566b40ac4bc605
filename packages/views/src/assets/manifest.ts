import { basename, dirname, parse } from 'node:path'
import { isObject } from '@pagewright/core'
import { readText } from '@pagewright/templates'
import { OptionError, quote } from '../errors.ts'

/** What a bundler has built from one source. All but `file` are as Vite writes them. */
export interface Chunk {
  file: string
  name?: string
  isEntry?: boolean
  /** The keys of the chunks that it imports statically. */
  imports?: string[]
  css?: string[]
  assets?: string[]
}

/** Maps the names used in templates to built files. A Vite manifest works too. */
export type ManifestData = Record<string, string | { file: string }>

/** Vite's hashes have eight characters. One that has only small letters cannot be told from a word. */
const HASH = /[-.](?![a-z-]{8}\.\w+$)[\w-]{8}\.\w+$/

/** A bundler's list of what it has built. */
export class Manifest {
  /** Whether the entries are objects, as Vite's are. */
  readonly isFromVite: boolean
  /** The folder of the built files, if the manifest was read from a file. */
  readonly dir: string | undefined
  readonly #chunks = new Map<string, Chunk>()

  constructor(data: unknown, dir?: string) {
    if (!isObject(data) || Array.isArray(data)) throw createManifestError('must map names to files.')
    for (const [key, entry] of Object.entries(data)) {
      const chunk = typeof entry === 'string' ? { file: entry } : (entry as Chunk | null)
      if (typeof chunk?.file === 'string') this.#chunks.set(key, chunk)
      // webpack's plugins list their entry points under this key, beside the files.
      else if (key !== 'entrypoints') throw createManifestError(`has no file for ${quote(key)}.`)
    }
    for (const [key, chunk] of this.#chunks) this.#checkLists(key, chunk)
    this.isFromVite = Object.values(data).every((entry) => typeof entry !== 'string')
    this.dir = dir
  }

  static read(file: string): Manifest {
    let data: unknown
    try {
      data = JSON.parse(readText(file))
    } catch (cause) {
      throw new OptionError('assets.manifest', `names ${file}, which cannot be read: ${(cause as Error).message}.`, {
        cause,
      })
    }
    const dir = dirname(file)
    return new Manifest(data, basename(dir) === '.vite' ? dirname(dir) : dir)
  }

  find(name: string): Chunk | undefined {
    return this.#chunks.get(name) ?? this.#chunks.get(`/${name}`) ?? this.#chunks.get(`./${name}`)
  }

  listNames(): string[] {
    return [...this.#chunks.keys()]
  }

  listEntries(): string[] {
    return [...this.#chunks].filter(([, chunk]) => chunk.isEntry).map(([key]) => key)
  }

  /** The chunks and all that they import, each after its imports, which is the order in which their styles apply. */
  listWithImports(entries: readonly Chunk[]): Chunk[] {
    const seen = new Set<Chunk>()
    const visit = (chunk: Chunk): Chunk[] => {
      if (seen.has(chunk)) return []
      seen.add(chunk)
      return [...(chunk.imports ?? []).flatMap((key) => visit(this.#chunks.get(key) as Chunk)), chunk]
    }
    return entries.flatMap(visit)
  }

  /** The files whose names change with their content. */
  listHashedFiles(): string[] {
    const chunks = [...this.#chunks]
    // A source may itself have a name such as `chart-20240101`. What has kept such a name has no hash.
    const sourceNames = new Set(chunks.flatMap(([key, { name }]) => [name, parse(key).name]))
    return chunks
      .flatMap(([, { file, css = [], assets = [] }]) => [file, ...css, ...assets])
      .filter((file) => HASH.test(file) && !sourceNames.has(parse(file).name))
  }

  #checkLists(key: string, chunk: Chunk): void {
    for (const list of ['imports', 'css', 'assets'] as const) {
      const names: unknown = chunk[list] ?? []
      if (!Array.isArray(names) || names.some((each) => typeof each !== 'string'))
        throw createManifestError(`has no list of names as the "${list}" of ${quote(key)}.`)
    }
    const missing = chunk.imports?.find((each) => !this.#chunks.has(each))
    if (missing !== undefined) throw createManifestError(`lacks ${quote(missing)}, which ${quote(key)} imports.`)
  }
}

function createManifestError(problem: string): Error {
  return new OptionError('assets.manifest', problem)
}
