import type { Bindings, Tree } from '@pagewright/templates/parse'
import type { AnyNode, CallExpression } from 'acorn'

/** Code that has only these nodes around it always runs. */
const UNCONDITIONAL = new Set([
  'Program',
  'BlockStatement',
  'ExpressionStatement',
  'SequenceExpression',
  'CallExpression',
])

/** Returns the literal in a template's last `layout()` call, if that call always runs. */
export function findLayoutChoice(tree: Tree, { uses }: Bindings): string | false | undefined {
  const isLayoutCall = (node: AnyNode): node is CallExpression =>
    node.type === 'CallExpression' &&
    node.callee.type === 'Identifier' &&
    node.callee.name === 'layout' &&
    uses.has(node.callee)

  const [last] = tree.nodes.filter(isLayoutCall).sort((a, b) => b.start - a.start)
  if (last === undefined || !tree.listAncestors(last).every(({ type }) => UNCONDITIONAL.has(type))) return undefined
  const [name] = last.arguments
  return name?.type === 'Literal' && (typeof name.value === 'string' || name.value === false) ? name.value : undefined
}
