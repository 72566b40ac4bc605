import { readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'

export const SCRIPT = /\.[cm]?[jt]sx?$/

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.{1,2}\/[^'"\n]*)['"]/g

/** Every file under a folder, but for hidden ones and packages. */
export function listFiles(dir: string): string[] {
  return readdirSync(dir, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => (entry.isDirectory() ? listFiles(join(dir, entry.name)) : join(dir, entry.name)))
}

/** The app's own files that these import, and they themselves, with their texts. It works on broken code too. */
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
