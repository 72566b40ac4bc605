// Finds the values that an expression takes from the code around it.
import type { AnyNode, Identifier } from 'acorn'
import { isFunction, readName } from './syntax.ts'

/** A variable, with the properties that are read from it, as in `user.team.id`. */
export interface OuterValue {
  readonly variable: Identifier
  readonly path: readonly string[]
  /** Whether the last name in `path` is called. */
  readonly isCalled: boolean
}

export function listOuterValues(node: AnyNode): OuterValue[] {
  const own = listDeclaredNames(node)
  return listValues(node, false).filter(({ variable }) => !own.includes(variable.name))
}

/** The parameters and variables that are declared anywhere in a node. */
export function listDeclaredNames(node: AnyNode): string[] {
  return [...listPatterns(node).flatMap(listPatternNames), ...listChildren(node).flatMap(listDeclaredNames)]
}

function listPatterns(node: AnyNode): AnyNode[] {
  if (isFunction(node)) return node.params
  if (node.type === 'CatchClause') return node.param ? [node.param] : []
  return node.type === 'VariableDeclarator' ? [node.id] : []
}

function listPatternNames(pattern: AnyNode): string[] {
  if (pattern.type === 'Identifier') return [pattern.name]
  return (pattern.type === 'AssignmentPattern' ? [pattern.left] : listChildren(pattern)).flatMap(listPatternNames)
}

function listValues(node: AnyNode, isCalled: boolean): OuterValue[] {
  const value = readPath(node)
  if (value) return [{ ...value, isCalled }]
  return listChildren(node).flatMap((child) => listValues(child, 'callee' in node && node.callee === child))
}

function readPath(node: AnyNode): Omit<OuterValue, 'isCalled'> | undefined {
  if (node.type === 'Identifier') return { variable: node, path: [node.name] }
  if (node.type !== 'MemberExpression') return undefined
  const [owner, name] = [readPath(node.object), readName(node)]
  return owner && name !== undefined ? { ...owner, path: [...owner.path, name] } : undefined
}

/** Leaves out types, labels, and the names of properties. */
function listChildren(node: AnyNode): AnyNode[] {
  const isName = (key: string) => /^(key|property|label)$/.test(key) && !('computed' in node && node.computed)
  return Object.entries(node)
    .flatMap(([key, value]) => (isName(key) ? [] : value))
    .filter((child) => typeof child?.type === 'string' && !child.type.startsWith('TS'))
}
