// In a template that has a snippet, each function prints to the outlet of its caller. See render/outlet.ts.
import { isFunction, type PrintTag, type Tree } from '@pagewright/templates/parse'
import type { AnyNode } from 'acorn'
import { findPropertyName } from './calls.ts'

export const OPEN_TEMPLATE = 'const __snippets = __frame.snippets, __outlet = __snippets.current;'

export function hasSnippet({ nodes }: Tree): boolean {
  return nodes.some((node) => {
    if (node.type !== 'CallExpression') return false
    return (node.callee.type === 'Identifier' ? node.callee.name : findPropertyName(node.callee)) === 'snippet'
  })
}

/** The statement with which a function's body starts. */
export function openFunction(tree: Tree, fn: AnyNode): string {
  if (isPromiseCallback(tree, fn)) return '__snippets.resume(__outlet); '
  return 'const __outlet = __snippets.current, __out = __outlet.output; '
}

/** The code around the statements of an async function that prints. Its markup would be lost if its snippet ended first. */
export function countPrinter(tree: Tree, fn: AnyNode, tags: ReadonlyMap<AnyNode, PrintTag>): [string, string] {
  const isAsync = isFunction(fn) && fn.async && !fn.generator
  const prints = isAsync && [...tags.keys()].some((tag) => tree.findFunction(tag) === fn)
  return prints ? ['__outlet.printers++; try { ', '} finally { __outlet.printers-- } '] : ['', '']
}

/** `openFunction` for an arrow function whose body is an expression. It may await, or have further functions in it. */
export function openExpression(tree: Tree, fn: AnyNode & { async: boolean }, body: string): string {
  if (isPromiseCallback(tree, fn)) return `(__snippets.resume(__outlet), ${body})`
  return `(${fn.async ? 'async ' : ''}(__outlet, __out = __outlet.output) => (${body}))(__snippets.current)`
}

/** Such a function has no caller, so it prints where it is written. */
function isPromiseCallback(tree: Tree, fn: AnyNode): boolean {
  const call = tree.getParent(fn)
  return call.type === 'CallExpression' && ['then', 'catch', 'finally'].includes(findPropertyName(call.callee))
}
