// Finds a template's snippets, and the values in the data that it gives to other templates.
import type { AnyNode } from 'acorn'
import type { Analysis } from './analysis.ts'
import { listProperties, readName } from './syntax.ts'
import type { Link, Template } from './templates.ts'

/** A value that is written out in the data of a call. */
export interface PassedValue {
  readonly link: Link
  readonly node: AnyNode
  /** The keys that lead to it. An item of a list has the key 0. */
  readonly path: readonly (string | 0)[]
}

/** Whether a node is the `fn` of `snippet(fn)`. */
export function isSnippetBody(node: AnyNode, analysis: Analysis): boolean {
  const call = analysis.getParent(node)
  return call.type === 'CallExpression' && call.arguments[0] === node && readName(call.callee) === 'snippet'
}

export function listPassedValues({ links }: Template): PassedValue[] {
  return links.flatMap((link) => listLeaves(link.call.arguments[1]).map((leaf) => ({ link, ...leaf })))
}

/** The values in an object or a list, at any depth. */
export function listLeaves(
  node: AnyNode | null | undefined,
  path: PassedValue['path'] = [],
): Omit<PassedValue, 'link'>[] {
  switch (node?.type) {
    case undefined:
      return []
    case 'ObjectExpression':
      return listProperties(node).flatMap(({ name, value }) => listLeaves(value, [...path, name]))
    case 'ArrayExpression':
      return node.elements.flatMap((item) => listLeaves(item, [...path, 0]))
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].flatMap((each) => listLeaves(each, path))
    default:
      return [{ node: node as AnyNode, path }]
  }
}
