import type { AnyNode, CallExpression } from 'acorn'
import type { Bindings } from './bindings.ts'

/** A statement that prints: static text, `<%- %>` or `<%= %>`. */
export interface PrintTag {
  readonly kind: 'text' | 'raw' | 'escaped'
  /** The call whose arguments are the tag's content. */
  readonly call: CallExpression
}

/** Finds the `__append(…)` and `__append(escapeFn(…))` calls that ejs wrote, keyed by the outer call. */
export function findPrintTags(nodes: readonly AnyNode[], { uses }: Bindings): Map<AnyNode, PrintTag> {
  const calls = (node: AnyNode | undefined, name: string): node is CallExpression =>
    node?.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === name &&
    uses.has(node.callee)

  const tags = new Map<AnyNode, PrintTag>()
  for (const node of nodes) {
    if (node.type !== 'ExpressionStatement' || !calls(node.expression, '__append')) continue
    const call = node.expression
    const only = call.arguments.length === 1 ? call.arguments[0] : undefined
    if (only?.type === 'Literal' && typeof only.value === 'string') tags.set(call, { kind: 'text', call })
    else if (calls(only, 'escapeFn')) tags.set(call, { kind: 'escaped', call: only })
    else tags.set(call, { kind: 'raw', call })
  }
  return tags
}
