// Node's own support for source maps reads the map of every module as it loads, which slows the start. This reads only
// the maps of the build, and each only when a stack trace first needs it.
import { readFileSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isWithin } from '@pagewright/core'

/** Makes stack traces name the source of each file in `dist`. */
export function mapStackTraces(dist: string): void {
  const format = Error.prepareStackTrace
  if (typeof format !== 'function') return
  const maps = new Map<string, SourceMap | undefined>()

  function findSource(name: string, line: number, column: number): string | undefined {
    const file = name.startsWith('file:') ? fileURLToPath(name) : name
    if (!isWithin(dist, file)) return undefined
    if (!maps.has(file)) maps.set(file, readMap(file))
    const entry = maps.get(file)?.findEntry(line - 1, column - 1)
    if (entry === undefined || !('originalSource' in entry) || !entry.originalSource) return undefined
    return `${resolve(dirname(file), entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`
  }

  Error.prepareStackTrace = function prepareStackTrace(error, sites) {
    let stack = format(error, sites)
    // Another library's function may return anything.
    if (typeof stack !== 'string') return stack
    for (const site of sites) {
      const [name, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()]
      const source = name && line && column && findSource(name, line, column)
      if (source) stack = stack.replace(`${name}:${line}:${column}`, () => source)
    }
    return stack
  }
}

function readMap(file: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(readFileSync(`${file}.map`, 'utf8')))
  } catch {
    // The maps may have been left out of the deployment.
    return undefined
  }
}
