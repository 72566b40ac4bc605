import type { AnyNode } from 'acorn'
import type { Code } from './code.ts'
import { listProperties, readName } from './syntax.ts'

/**
 * Finds the names that the app's source code assigns to `reply.locals`. Unless the app declares them in `ViewLocals`,
 * there is no other way to know them before a request.
 */
export function findAssignedLocals(code: readonly Code[]): Set<string> {
  return new Set(code.flatMap(({ nodes }) => nodes.flatMap(listAssignedNames)))
}

/** The names that one node assigns to `reply.locals`. */
export function listAssignedNames(node: AnyNode): string[] {
  const isLocals = (each: AnyNode | undefined) => readName(each) === 'locals'
  const listNames = (object: AnyNode | undefined) => listProperties(object).map(({ name }) => name)
  if (node.type === 'CallExpression') return isLocals(node.arguments[0]) ? node.arguments.flatMap(listNames) : []
  if (node.type === 'VariableDeclarator') return isLocals(node.id) ? listNames(node.init ?? undefined) : []
  if (node.type !== 'AssignmentExpression') return []
  const { left, right } = node
  if (isLocals(left)) return listNames(right)
  return left.type === 'MemberExpression' && isLocals(left.object) ? [readName(left) ?? []].flat() : []
}

/** Infers a TypeScript type from a value in `defaultContext`. */
export function inferType(value: unknown, depth = 0): string {
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof value)) return typeof value
  if (value instanceof Date) return 'Date'
  if (Array.isArray(value)) return 'any[]'
  const entries = value?.constructor === Object && depth < 4 ? Object.entries(value) : []
  if (entries.length === 0) return 'any'
  return `{ ${entries.map(([key, each]) => `${JSON.stringify(key)}: ${inferType(each, depth + 1)}`).join('; ')} }`
}
