import type { ParsedCode } from '@pagewright/core'
import type { AnyNode, Identifier, Program } from 'acorn'
import { parseJavaScript } from './parse.ts'
import { analyzeScopes } from './scopes.ts'
import { Tree } from './tree.ts'

/** Parses the JavaScript of a template for `pagewright check`, and finds the names that it does not declare. */
export function parseCode(code: string, parse: (code: string) => Program = parseJavaScript): ParsedCode<AnyNode> {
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
