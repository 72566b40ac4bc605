import type { PrintTag, Tree } from '@pagewright/templates/parse'
import type { AnyNode } from 'acorn'
import type { ThisUsage } from '../render/names.ts'

/** How the code uses a name that it reads. Each value is the name of the method of `Names` that does the lookup. */
export type Usage =
  /** `x()`: data gets `locals` as its `this`. */
  | 'callee'
  /** `x?.()` */
  | 'optionalCallee'
  /** `typeof x`, `x ?? y`: ignores helpers, and never throws. */
  | 'probe'
  /** `x?.y`: a probe that also finds helpers that are objects, such as `request`. */
  | 'optional'
  /** `<%= x %>`, `if (x)`: ignores helper functions, so that missing data named `date` is reported as missing. */
  | 'value'
  | 'read'

export function isCall(usage: Usage): boolean {
  return usage === 'callee' || usage === 'optionalCallee'
}

export function classifyUsage(tree: Tree, node: AnyNode, tags: ReadonlyMap<AnyNode, PrintTag>): Usage {
  const parent = tree.getParent(node)
  switch (parent.type) {
    case 'CallExpression':
      if (parent.callee === node) return parent.optional ? 'optionalCallee' : 'callee'
      return tags.has(parent) || tags.get(tree.getParent(parent))?.call === parent ? 'value' : 'read'
    case 'TaggedTemplateExpression':
      return 'callee'
    case 'MemberExpression':
      return parent.object === node && parent.optional ? 'optional' : 'read'
    case 'UnaryExpression':
      return parent.operator === 'typeof' ? 'probe' : 'value'
    case 'LogicalExpression':
      if (hasFallback(tree, node)) return 'probe'
      return parent.left === node || classifyUsage(tree, parent, tags) === 'value' ? 'value' : 'read'
    case 'ConditionalExpression':
      return parent.test === node || classifyUsage(tree, parent, tags) === 'value' ? 'value' : 'read'
    case 'IfStatement':
    case 'BinaryExpression':
    case 'TemplateLiteral':
      return 'value'
    default:
      return 'read'
  }
}

/** True for `a` and `b` in `a ?? b ?? c`. */
function hasFallback(tree: Tree, node: AnyNode): boolean {
  const parent = tree.getParent(node)
  if (parent.type !== 'LogicalExpression' || parent.operator !== '??') return false
  return parent.left === node || hasFallback(tree, parent)
}

/** Whether a member expression is certain to be only read, and not assigned to, deleted or called. */
export function isOnlyRead(tree: Tree, node: AnyNode): boolean {
  const parent = tree.getParent(node)
  switch (parent.type) {
    case 'CallExpression':
      return parent.callee !== node
    case 'UnaryExpression':
      return parent.operator !== 'delete'
    case 'MemberExpression':
    case 'LogicalExpression':
    case 'BinaryExpression':
    case 'ConditionalExpression':
    case 'IfStatement':
    case 'TemplateLiteral':
      return true
    default:
      return false
  }
}

/** Tells `this.name()` and `this.name ??= value` from any other use of `this`. */
export function classifyThis(tree: Tree, node: AnyNode): ThisUsage {
  const member = tree.getParent(node)
  if (member.type !== 'MemberExpression' || member.object !== node) return 'read'
  const parent = tree.getParent(member)
  if (parent.type === 'CallExpression' && parent.callee === member) return 'call'
  return parent.type === 'AssignmentExpression' && parent.left === member ? 'assign' : 'read'
}
