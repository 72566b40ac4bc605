import type { AnyNode } from 'acorn'
import { parseSync } from 'rolldown/utils'
import { SCRIPT } from '../../files/sources.ts'
import type { SourceFile } from '../problem.ts'

/** A script of the app. */
export interface Code extends SourceFile {
  /** In ESTree's format, as acorn's are, but without TypeScript's casts. A file with a syntax error may have none. */
  readonly nodes: readonly AnyNode[]
}

const CASTS = /^TS(AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion)$/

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
