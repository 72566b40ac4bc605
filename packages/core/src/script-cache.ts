// Keeps what jiti makes of TypeScript, for pages and for the command. jiti's own cache has no bound, and cannot be given
// one from outside: jiti fails if another process deletes a file between its test for the file and its read.
import { createHash, randomUUID } from 'node:crypto'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join, resolve } from 'node:path'

const MAX_FILES = 5000
const MAX_BYTES = 50 * 2 ** 20
const MAX_UNUSED_MS = 30 * 24 * 60 * 60 * 1000
/** Pruning reads the whole folder, so it frees this share of the limits, and runs again when that has been used. */
const HEADROOM = 0.1

interface TransformOptions {
  readonly source: string
  readonly filename?: string | undefined
}

/**
 * Returns the options with which jiti uses the cache. `compiler` is a jiti without a cache, and `version` is jiti's.
 * An app without `node_modules` gets no cache, because other users can write to the system's temporary folder.
 */
export function createScriptCache<Options extends TransformOptions>(
  compiler: { transform(options: Options): string },
  version: string,
): { fsCache: false; transform(options: Options): { code: string } } {
  const folder = existsSync(resolve('node_modules'))
    ? new CacheFolder(resolve('node_modules/.cache/pagewright'))
    : undefined

  function compile(options: Options): string {
    if (folder === undefined || options.filename === undefined) return compiler.transform(options)
    // The name does not depend on the source, so that each edit replaces the entry of its file.
    const { source, ...settings } = options
    const name = hash(JSON.stringify(settings))
    // The stamp comes last, so that a file that a crash has cut short is not used.
    const stamp = `\n// ${version} ${hash(source)}\n`
    const cached = folder.read(name)
    if (cached?.endsWith(stamp)) return cached.slice(0, -stamp.length)
    const code = compiler.transform(options)
    folder.write(name, code + stamp)
    return code
  }

  return { fsCache: false, transform: (options) => ({ code: compile(options) }) }
}

function hash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32)
}

/** Other processes may change the folder at any moment, and it may be read-only. So any failure is only a miss. */
class CacheFolder {
  readonly #dir: string
  /** The share of the limits that this process has used since it pruned. The first write always prunes. */
  #growth = HEADROOM

  constructor(dir: string) {
    this.#dir = dir
  }

  read(name: string): string | undefined {
    const file = join(this.#dir, name)
    // Many file systems keep no access time, so the time of modification records the last use.
    attempt(() => utimesSync(file, new Date(), new Date()))
    return attempt(() => readFileSync(file, 'utf8'))
  }

  write(name: string, text: string): void {
    const draft = join(this.#dir, `${randomUUID()}.tmp`)
    attempt(() => {
      mkdirSync(this.#dir, { recursive: true })
      // A rename replaces the file at once, so no reader sees a part of it.
      writeFileSync(draft, text)
      renameSync(draft, join(this.#dir, name))
    })
    this.#growth += Math.max(1 / MAX_FILES, Buffer.byteLength(text) / MAX_BYTES)
    if (this.#growth >= HEADROOM) this.#prune()
  }

  /** Keeps the files that were used last. */
  #prune(): void {
    this.#growth = 0
    const entries = (attempt(() => readdirSync(this.#dir)) ?? []).flatMap((name) => {
      const file = join(this.#dir, name)
      const stats = attempt(() => statSync(file))
      return stats ? { file, size: stats.size, usedAt: stats.mtimeMs } : []
    })
    let bytes = 0
    for (const [index, { file, size, usedAt }] of entries.sort((a, b) => b.usedAt - a.usedAt).entries()) {
      bytes += size
      const share = Math.max((index + 1) / MAX_FILES, bytes / MAX_BYTES)
      if (share > 1 - HEADROOM || Date.now() - usedAt > MAX_UNUSED_MS) attempt(() => unlinkSync(file))
    }
  }
}

function attempt<T>(run: () => T): T | undefined {
  try {
    return run()
  } catch {
    return undefined
  }
}
