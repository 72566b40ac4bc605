// Tells, without types, whether a value is one that the template itself writes out, such as an item of its own menu.
import type { AnyNode, Identifier } from 'acorn'
import type { Analysis } from './analysis.ts'
import { contains, isFunction } from './syntax.ts'
import { findValue } from './variables.ts'

export function isWrittenOut(node: AnyNode, analysis: Analysis, above: readonly AnyNode[] = []): boolean {
  if (above.includes(node)) return false
  const test = (each: AnyNode | null | undefined) => !!each && isWrittenOut(each, analysis, [...above, node])
  switch (node.type) {
    case 'Literal':
      return true
    case 'ArrayExpression':
      return node.elements.length > 0 && node.elements.every(test)
    // The other properties are often figures from the data, which a label does not depend on.
    case 'ObjectExpression':
      return node.properties.some((each) => each.type === 'Property' && test(each.value)) && !hasDataAsText(node, test)
    case 'MemberExpression':
      return test(node.object)
    case 'CallExpression':
      return node.callee.type === 'MemberExpression' && test(node.callee.object)
    case 'ChainExpression':
      return test(node.expression)
    case 'LogicalExpression':
      return test(node.left) && test(node.right)
    case 'Identifier':
      return !analysis.isFree(node, node.name) && test(findValue(node, analysis) ?? findList(node, analysis))
    default:
      return false
  }
}

function hasDataAsText(object: AnyNode & { type: 'ObjectExpression' }, test: (node: AnyNode) => boolean): boolean {
  return object.properties.some(
    (each) =>
      each.type !== 'Property' ||
      (each.key.type === 'Identifier' && /name|title|email/i.test(each.key.name) && !test(each.value)),
  )
}

/** The `list` of `for (const item of list)` or `list.forEach((item) => …)`, for a use of `item`. */
function findList(variable: Identifier, analysis: Analysis): AnyNode | undefined {
  const declares = (pattern: AnyNode | undefined) =>
    analysis.listMentions(variable.name).some(({ start }) => contains(pattern, start))
  for (let scope: AnyNode = variable; analysis.getParent(scope) !== scope; ) {
    scope = analysis.getParent(scope)
    if (scope.type === 'ForOfStatement' && declares(scope.left)) return scope.right
    if (!isFunction(scope) || !declares(scope.params[0])) continue
    const call = analysis.getParent(scope)
    return call.type === 'CallExpression' && call.callee.type === 'MemberExpression' ? call.callee.object : undefined
  }
  return undefined
}
