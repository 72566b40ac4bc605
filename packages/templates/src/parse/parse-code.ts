import type { AnyNode, Identifier, Program } from 'acorn'
import { parseJavaScript } from './parse.ts'
import { analyzeScopes } from './scopes.ts'
import { Tree } from './tree.ts'

export interface ParsedCode {
  /** Every node of the syntax tree, in source order. */
  readonly nodes: readonly AnyNode[]
  /** The root is its own parent. */
  getParent(node: AnyNode): AnyNode
  /** Every use of a name that the code does not declare, in source order. */
  readonly freeReferences: readonly { readonly node: AnyNode; readonly name: string; readonly isAssigned: boolean }[]
  /** The names that the code declares, in any scope. */
  readonly declaredNames: ReadonlySet<string>
}

/** Parses the JavaScript of a template for the tools, and finds the names that it does not declare. */
export function parseCode(code: string, parse: (code: string) => Program = parseJavaScript): ParsedCode {
  const tree = new Tree(parse(code))
  const { scopes, globalScope } = analyzeScopes(tree)
  const freeReferences = (globalScope?.through ?? []).map((reference) => {
    const node = reference.identifier as Identifier
    return { node, name: node.name, isAssigned: reference.isWrite() }
  })
  return {
    nodes: tree.nodes.toSorted((a, b) => a.start - b.start),
    getParent: (node) => tree.getParent(node),
    freeReferences: freeReferences.sort((a, b) => a.node.start - b.node.start),
    declaredNames: new Set(scopes.flatMap((scope) => scope.variables.map(({ name }) => name))),
  }
}
