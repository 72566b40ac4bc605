import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { parse } from 'acorn'

const FILE_AND_LINE = /((?:file:\/\/)?(?:\/|\b[a-z]:\\)[^\n():]*\.\w+)(?::(\d+))?/gi

export interface ErrorLocation {
  readonly file: string
  readonly text: string
  readonly line: number | undefined
}

/** The stack of an error, or of its cause if it has one. */
export function readStack(error: unknown): string {
  const { stack = '', cause } = (error ?? {}) as Error
  return String((cause as Error | undefined)?.stack ?? stack)
}

/** Finds the first of the app's own files that an error mentions, and prefers one that has a line number. */
export function findErrorLocation(report: string, isOwn: (file: string) => boolean): ErrorLocation | undefined {
  try {
    const named = [...report.matchAll(FILE_AND_LINE)]
      .map(([, path = '', line]) => ({ file: path.startsWith('file:') ? fileURLToPath(path) : path, line }))
      .filter(({ file }) => isOwn(file))
    const { file, line } = named.find(({ line }) => line) ?? named[0] ?? {}
    if (file === undefined) return undefined
    const text = readFileSync(file, 'utf8')
    return { file, text, line: line ? Number(line) : findSyntaxErrorLine(file, text) }
  } catch {
    return undefined
  }
}

/** Node does not say where the syntax error of an imported module is. */
function findSyntaxErrorLine(file: string, text: string): number | undefined {
  try {
    if (/\.m?js$/.test(file)) parse(text, { ecmaVersion: 'latest', sourceType: 'module' })
    return undefined
  } catch (error) {
    return (error as { loc?: { line: number } }).loc?.line
  }
}
