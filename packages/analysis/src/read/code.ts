import { existsSync, readFileSync } from 'node:fs'
import {
  type AppDescription,
  formatPath,
  listFiles,
  listPageCode,
  readWithImports,
  SCRIPT,
} from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import { parseSync } from 'rolldown/utils'
import type { Problem, SourceFile } from '../problem.ts'

/** A script of the app. */
export interface Code extends SourceFile {
  /** In ESTree's format, as acorn's are, but without TypeScript's casts. A file with a syntax error may have none. */
  readonly nodes: readonly AnyNode[]
}

const CASTS = /^TS(AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion)$/
const NOT_OF_THE_APP = /^(dist|build|coverage|tests?)\/|\.(test|spec|d)\.\w+$/

/** Reads the app's scripts. That includes any file that renders a view, because an app may load its routes from a folder. */
export function readSources(entry: string, app: AppDescription): Map<string, string> {
  const scripts = listFiles(process.cwd()).filter((file) => SCRIPT.test(file) && !NOT_OF_THE_APP.test(formatPath(file)))
  const callers = scripts.filter((file) => existsSync(file) && /\.view(Async)?\(/.test(readFileSync(file, 'utf8')))
  return readWithImports([entry, ...listPageCode(app), ...callers])
}

export function parseCode(sources: ReadonlyMap<string, string>): Code[] {
  return [...sources].filter(([file]) => SCRIPT.test(file)).map(([file, text]) => parseFile(file, text))
}

function parseFile(file: string, source: string): Code {
  const text = source.replace(/^\uFEFF/, '')
  const nodes: AnyNode[] = []
  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value
    const node = value as Record<string, unknown>
    if (CASTS.test(String(node.type))) return visit(node.expression)
    if (typeof node.type === 'string') nodes.push(value as AnyNode)
    for (const key in node) node[key] = visit(node[key])
    return node
  }
  visit(parseSync(file, text, { preserveParens: false }).program.body)
  return { file, text, nodes }
}

/** Finds the first syntax error of a script, and of each script that it imports by a relative path. */
export function findSyntaxErrors(script: string): Problem[] {
  return [...readWithImports([script])].flatMap(([file, source]) => {
    const text = source.replace(/^\uFEFF/, '')
    const [error] = SCRIPT.test(file) ? parseSync(file, text, { showSemanticErrors: true }).errors : []
    return error ? { file, text, offset: error.labels.at(-1)?.start ?? 0, message: error.message } : []
  })
}
