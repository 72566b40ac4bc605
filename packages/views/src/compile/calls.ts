import { isFunction, listChildren, type PrintTag, type Tree } from '@pagewright/templates/parse'
import type { AnyNode, CallExpression, ChainExpression, NewExpression } from 'acorn'

/** Whether a call could return a promise that nothing handles. False if the result is printed or awaited at once. */
export function mayDropPromise(
  tree: Tree,
  call: CallExpression | NewExpression | ChainExpression,
  tags: ReadonlyMap<AnyNode, PrintTag>,
): boolean {
  if (tags.has(call) || (call.type === 'CallExpression' && call.callee.type === 'Super') || isOptional(call))
    return false
  const parent = tree.getParent(call)
  const isPrinted = tags.has(parent) || tags.get(tree.getParent(parent))?.call === parent
  return !isPrinted && parent.type !== 'AwaitExpression' && !isChainedOn(parent, call)
}

/** Whether a call is `name(a)` or `name(a, b)` with arguments that can be compiled twice. A function could hold further such calls. */
export function isPlainCall({ optional, arguments: args }: CallExpression): boolean {
  const hasFunction = (node: AnyNode): boolean => isFunction(node) || listChildren(node).some(hasFunction)
  return (
    !optional &&
    [1, 2].includes(args.length) &&
    !args.some((each) => each.type === 'SpreadElement' || hasFunction(each))
  )
}

/** Whether V8 would quote this call in a message such as "list.filter(...).nope is not a function". */
export function isQuotedInErrors(tree: Tree, call: AnyNode): boolean {
  const parent = tree.getParent(call)
  if (parent.type === 'VariableDeclarator') return parent.id.type !== 'Identifier'
  if (parent.type === 'CallExpression' || parent.type === 'NewExpression') return parent.callee === call
  return ['MemberExpression', 'ForOfStatement', 'SpreadElement', 'TaggedTemplateExpression'].includes(parent.type)
}

/** Whether `node` is the callback of a `forEach` or a `map`, and may be async. */
export function mayBeAsyncCallback(tree: Tree, node: AnyNode): boolean {
  const call = tree.getParent(node)
  if (call.type !== 'CallExpression' || call.arguments[0] !== node) return false
  const mayBeAsync = node.type === 'Identifier' || node.type === 'MemberExpression' || ('async' in node && node.async)
  return mayBeAsync === true && ['forEach', 'map'].includes(findPropertyName(call.callee))
}

/** In `call().catch(…)` the first promise is handled, and any rejection moves to the promise that the chain returns. */
function isChainedOn(parent: AnyNode, call: AnyNode): boolean {
  const isObject = parent.type === 'MemberExpression' && parent.object === call
  return isObject && ['then', 'catch', 'finally'].includes(findPropertyName(parent))
}

/** Part of an optional chain such as `a?.b().c` cannot be wrapped, because that would break its short-circuiting. */
function isOptional(node: AnyNode): boolean {
  if (node.type === 'CallExpression') return node.optional || isOptional(node.callee)
  return node.type === 'MemberExpression' && (node.optional || isOptional(node.object))
}

export function findPropertyName(node: AnyNode): string {
  return node.type === 'MemberExpression' && !node.computed && node.property.type === 'Identifier'
    ? node.property.name
    : ''
}
