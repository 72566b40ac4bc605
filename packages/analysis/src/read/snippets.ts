// Finds a template's snippets, and the values in the data that it gives to other templates.
import type { AnyNode, Identifier } from 'acorn'
import type { Analysis } from './analysis.ts'
import { isFunction, listProperties, readName } from './syntax.ts'
import type { Link, Template } from './templates.ts'
import { findEarlierValue, findValue } from './variables.ts'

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

/** The `fn` of `snippet(fn)`, or of a variable that holds that. */
export function findSnippetBody(node: AnyNode, analysis: Analysis): AnyNode | undefined {
  const call = node.type === 'Identifier' ? findValue(node, analysis) : node
  const fn = call?.type === 'CallExpression' ? call.arguments[0] : undefined
  return isFunction(fn) && isSnippetBody(fn, analysis) ? fn : undefined
}

export function listPassedValues({ links }: Template): PassedValue[] {
  return links.flatMap((link) => listLeaves(link.call.arguments[1]).map((leaf) => ({ link, ...leaf })))
}

/** Like `listPassedValues()`, but it also looks into the objects and lists that variables hold. */
export function listHeldValues(template: Template): (PassedValue & { variables: Identifier[] })[] {
  function follow(value: PassedValue, variables: Identifier[]): (PassedValue & { variables: Identifier[] })[] {
    const { link, node, path } = value
    if (node.type !== 'Identifier') return [{ ...value, variables }]
    const held = findEarlierValue(node, template.analysis)
    if (!held || !/^(Object|Array)Expression$/.test(held.type)) return [{ ...value, variables }]
    return listLeaves(held, path).flatMap((leaf) => follow({ link, ...leaf }, [...variables, node]))
  }
  return listPassedValues(template).flatMap((value) => follow(value, []))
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
