// Some code names a file without importing it, or asks whether its own file was started.
import { existsSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'
import type { Plugin } from 'rolldown'
import { SCRIPT } from '../files/sources.ts'

const URL_OF_FILE = /(?<=\bnew URL\(\s*['"])[^'"\n]+(?=['"],\s*import\.meta\.url\s*\))/g
const REQUIRED_FILE = /(?<=\brequire\(\s*['"])\.\.?\/[^'"\n]+(?=['"]\s*\))/g
const IS_MAIN = /\brequire\.main\s*([!=])==?\s*module\b/g

/** A file that a script names. */
export interface FileReference {
  readonly from: string
  readonly file: string
}

/** Adds to `references`, and points those to one of the `compiled` scripts at its new name. No line moves. */
export function followFileReferences(compiled: ReadonlySet<string>, references: FileReference[]): Plugin {
  return {
    name: 'file-references',
    transform(source, from) {
      if (!isAbsolute(from) || !SCRIPT.test(from)) return null
      function follow(path: string): string {
        const file = resolve(dirname(from), path)
        if (compiled.has(file)) return path.replace(SCRIPT, '.js')
        if (existsSync(file)) references.push({ from, file })
        return path
      }

      let code = source.replace(URL_OF_FILE, follow)
      // Rolldown follows the `require` of CommonJS, but not one that the file has made.
      if (source.includes('createRequire')) code = code.replace(REQUIRED_FILE, follow)
      code = code.replace(IS_MAIN, (_, sign) => `(require.resolve(process.argv[1] ?? 'node:fs') ${sign}== __filename)`)
      return code === source ? null : { code, map: null }
    },
  }
}
