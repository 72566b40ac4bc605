// The names that scripts have in dist/. Each depends only on the script's folder, so a path to it is known before the build.
import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import { SCRIPT } from '@pagewright/core/tools'

/** Of two scripts that differ only in their extension, the one that comes first here gets the plain name. */
const EXTENSIONS = ['.ts', '.js', '.tsx', '.jsx', '.mts', '.mjs', '.cts', '.cjs']

export function nameModule(file: string): string {
  if (!SCRIPT.test(file)) return `${file}.js`
  const base = file.replace(SCRIPT, '')
  const isTaken = EXTENSIONS.slice(0, EXTENSIONS.indexOf(extname(file))).some((each) => existsSync(base + each))
  return `${isTaken ? file : base}.js`
}

/**
 * The file that `require()` loads, for CommonJS or JSON. It does not end in `.cjs`, because `@fastify/autoload` and the
 * like would then load the script twice.
 */
export function nameCommonJs(file: string): string {
  return nameModule(file).replace(/js$/, 'commonjs')
}

/** The ways in which an import may write a script's path: `a.ts` is also `a.js` and `a`. */
export function listSpellings(path: string): string[] {
  const base = path.replace(SCRIPT, '')
  return [...new Set([path, path.replace(/\.([cm]?)tsx?$/, '.$1js'), base, base.replace(/[\\/]index$/, '')])]
}
