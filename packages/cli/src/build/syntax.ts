// Rolldown passes on some syntax that Node cannot run, such as standard decorators.
import { SourceMap } from 'node:module'
import { formatPath, UsageError } from '@pagewright/core/tools'
import { parse } from 'acorn'
import type { Script } from './bundle.ts'

const DECORATOR = /^(@|accessor\b)/

/** Throws if a script would be a syntax error in dist/. */
export function checkSyntax({ path, code, map, source }: Script): void {
  if (source === undefined || map === undefined) return
  try {
    parse(code, { ecmaVersion: 'latest', sourceType: path.endsWith('.js') ? 'module' : 'commonjs' })
  } catch (error) {
    const { pos, loc } = error as { pos: number; loc: { line: number; column: number } }
    const entry = new SourceMap(JSON.parse(map)).findEntry(loc.line - 1, loc.column)
    const place = formatPath(source) + ('originalLine' in entry ? `:${entry.originalLine + 1}` : '')
    const isDecorator = DECORATOR.test(code.slice(pos)) || /\baccessor\s+$/.test(code.slice(0, pos))
    throw new UsageError(
      isDecorator
        ? `${place} has a standard decorator or an accessor field, which Node cannot run and the build cannot compile. Call the decorator as a function, or write it for "experimentalDecorators" and set that in tsconfig.json.`
        : `${place} has syntax that Node cannot run and the build cannot compile. If it is JSX, set "jsx" to "react-jsx" in tsconfig.json.`,
    )
  }
}
