// Finds what a variable of a template holds.
import type { AnyNode, Identifier } from 'acorn'
import type { Analysis } from './analysis.ts'
import { contains, isFunction, readName } from './syntax.ts'

/** Returns the `b` of `const a = b` for a use of `a`, or `undefined` if `a` may get its value in any other way. */
export function findValue(variable: Identifier, analysis: Analysis): AnyNode | undefined {
  const namesakes = analysis.listMentions(variable.name)
  const isAssigned = namesakes.some((node) => {
    const parent = analysis.getParent(node)
    return parent.type === 'AssignmentExpression' && parent.left === node
  })
  if (isAssigned) return undefined

  for (let scope: AnyNode = variable; analysis.getParent(scope) !== scope; ) {
    scope = analysis.getParent(scope)
    const pattern = listPatterns(scope).find((each) => namesakes.some(({ start }) => contains(each, start)))
    if (pattern === undefined) continue
    const parent = analysis.getParent(pattern)
    return parent.type === 'VariableDeclarator' && readName(pattern) === variable.name
      ? (parent.init ?? undefined)
      : undefined
  }
  return undefined
}

/** Like `findValue()`, for following one variable to the next. Only looking backwards keeps `const a = [a]` from being followed for ever. */
export function findEarlierValue(variable: Identifier, analysis: Analysis): AnyNode | undefined {
  const value = findValue(variable, analysis)
  return value && value.end <= variable.start ? value : undefined
}

/** The names, and the patterns of names, that a node declares for the code inside it. */
function listPatterns(scope: AnyNode): AnyNode[] {
  if (isFunction(scope)) return scope.params
  if (scope.type === 'CatchClause') return scope.param ? [scope.param] : []
  return listOwnStatements(scope).flatMap((each) =>
    each.type === 'VariableDeclaration' ? each.declarations.map(({ id }) => id) : [],
  )
}

function listOwnStatements(scope: AnyNode): AnyNode[] {
  if (scope.type === 'Program' || scope.type === 'BlockStatement') return scope.body
  if (scope.type === 'ForOfStatement' || scope.type === 'ForInStatement') return [scope.left]
  return scope.type === 'SwitchCase' ? scope.consequent : []
}
