import { readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { isSkippedName } from '../paths.ts'

export const SCRIPT = /\.[cm]?[jt]sx?$/
export const NOT_FOR_PRODUCTION = /\.(d|test|spec)\.[cm]?[jt]sx?$/

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.{1,2}\/[^'"\n]*)['"]/g

/** Whether a file belongs to an installed package, and not to the app. */
export function isInPackage(file: string): boolean {
  return relative('.', file).split(sep).includes('node_modules')
}

/** Lists the files under a folder, except hidden ones and node_modules. */
export function listFiles(dir: string): string[] {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => !isSkippedName(name))
    .flatMap((entry) => (entry.isDirectory() ? listFiles(join(dir, entry.name)) : join(dir, entry.name)))
}

/**
 * Reads these files and everything that they import by a relative path. Imports are found with a regular expression, so
 * code with syntax errors works too.
 */
export function readWithImports(files: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>()
  const queue = new Set(files.filter(isFile))
  for (const file of queue) {
    const text = readFileSync(file, 'utf8')
    texts.set(file, text)
    for (const [, specifier = ''] of SCRIPT.test(file) ? text.matchAll(RELATIVE_IMPORT) : []) {
      const path = resolve(dirname(file), specifier)
      const found = [
        path,
        path.replace(/js$/, 'ts'),
        `${path}.ts`,
        `${path}.js`,
        join(path, 'index.ts'),
        join(path, 'index.js'),
      ].find(isFile)
      if (found !== undefined) queue.add(found)
    }
  }
  return texts
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}
