// Small questions about a syntax tree, of a template or of the app's code.
import type { AnyNode, Property } from 'acorn'

/** Returns the value of a string literal, or of a template literal without substitutions. */
export function readStringLiteral(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  return node?.type === 'TemplateLiteral' && node.expressions.length === 0
    ? (node.quasis[0]?.value.cooked ?? undefined)
    : undefined
}

/** The last name in `a`, `b.a` or `b['a']`. */
export function readName(node: AnyNode | undefined): string | undefined {
  if (node?.type === 'Identifier') return node.name
  if (node?.type !== 'MemberExpression') return undefined
  return node.computed ? readStringLiteral(node.property) : readName(node.property)
}

export function readKey({ key, computed }: Pick<Property, 'key' | 'computed'>): string | undefined {
  if (key.type === 'Literal') return String(key.value)
  return computed ? readStringLiteral(key) : readName(key)
}

/** The properties of an object literal whose keys are written out. */
export function listProperties(node: AnyNode | undefined): { name: string; key: AnyNode; value: AnyNode }[] {
  return (node?.type === 'ObjectExpression' ? node.properties : []).flatMap((each) => {
    const name = each.type === 'Property' ? readKey(each) : undefined
    return each.type === 'Property' && name !== undefined ? { name, key: each.key, value: each.value } : []
  })
}

/** The keys of an argument: none if it is left out, and `undefined` if they are not known until the code runs. */
export function listKeys(node: AnyNode | undefined): string[] | undefined {
  if (node?.type !== 'ObjectExpression') return node ? undefined : []
  const names = listProperties(node).map(({ name }) => name)
  return names.length === node.properties.length ? names : undefined
}

/** Both values of `a ? b : c`. */
export function listAlternatives(node: AnyNode | undefined): AnyNode[] {
  if (node?.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(listAlternatives)
  return node ? [node] : []
}

/** The literal texts and the other expressions that a template literal or `+` joins. */
export function splitConcatenation(node: AnyNode): (string | AnyNode)[] {
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return [node.left, node.right].flatMap(splitConcatenation)
  if (node.type !== 'TemplateLiteral') return [readStringLiteral(node) ?? node]
  const parts = node.quasis.flatMap(({ value }, index) => [value.cooked ?? '', node.expressions[index] ?? ''])
  return parts.filter((part) => part !== '')
}

export function contains(outer: AnyNode | null | undefined, position: number): boolean {
  return !!outer && outer.start <= position && position < outer.end
}

export function isFunction(node: AnyNode | undefined): node is AnyNode & { params: AnyNode[]; body: AnyNode } {
  return node !== undefined && /Function(Expression|Declaration)$/.test(node.type)
}
