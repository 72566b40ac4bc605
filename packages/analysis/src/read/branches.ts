import type { AnyNode } from 'acorn'
import type { Analysis } from './analysis.ts'
import { contains, isFunction, readName } from './syntax.ts'

/** Code that decides whether, or how often, a part of a template is printed. */
export interface Choice {
  /** A `function` is one that is not known to be the callback of a loop. */
  readonly kind: 'condition' | 'loop' | 'function'
  readonly branches: Branch[]
}

export interface Branch {
  readonly choice: Choice
  /** The missing `else` of an `if` has none. */
  readonly node: AnyNode | undefined
  /** Whether a render may well take it, and then goes on after the choice. */
  readonly isExpected: boolean
}

const LOOP = /^(For|ForIn|ForOf|While|DoWhile)Statement$/
const JUMP = /^(Return|Throw|Continue|Break)Statement$/

/** The branches of one template's code. */
export class Branches {
  readonly #all: Branch[]

  constructor(analysis: Analysis) {
    const choices = analysis.nodes.flatMap((node) => describeChoice(node, analysis.getParent(node)) ?? [])
    this.#all = choices.flatMap(({ branches }) => branches)
  }

  /** Returns the branches around a position of the script, outermost first. */
  find(position: number): Branch[] {
    return this.#all.filter(({ node }) => contains(node, position) && !isAtEnd(node, position))
  }
}

/** Whether a render that takes one of these lists of branches is certain to take the other. */
export function goTogether(one: readonly Branch[], other: readonly Branch[]): boolean {
  return one.slice(0, other.length).every((branch, index) => branch === other[index])
}

/** A statement such as `if (a) b = 1` ends with the semicolon that stands for the text after it. */
function isAtEnd(node: AnyNode | undefined, position: number): boolean {
  return node !== undefined && node.type !== 'SwitchCase' && position === node.end - 1
}

function describeChoice(node: AnyNode, parent: AnyNode): Choice | undefined {
  if (node.type === 'IfStatement') {
    // The conditions of an `else if` may well cover every case.
    const isLast = parent.type === 'IfStatement' && parent.alternate === node && !node.alternate
    const other = node.alternate ?? undefined
    return createChoice('condition', [
      [node.consequent, !jumps(node.consequent)],
      [other, !isLast && !jumps(other)],
    ])
  }
  if (node.type === 'SwitchStatement') {
    const cases = node.cases.map((each): [AnyNode, boolean] => [each, each.consequent.length > 1])
    return createChoice('condition', [...cases, [undefined, false]])
  }
  if (node.type === 'CatchClause')
    return createChoice('condition', [
      [node.body, false],
      [undefined, false],
    ])
  if (LOOP.test(node.type) && 'body' in node) return createChoice('loop', [[node.body as AnyNode, true]])
  if (!isFunction(node)) return undefined
  const isCallback = parent.type === 'CallExpression' && /^(forEach|map)$/.test(readName(parent.callee) ?? '')
  return createChoice(isCallback ? 'loop' : 'function', [[node.body, true]])
}

function createChoice(kind: Choice['kind'], branches: [AnyNode | undefined, boolean][]): Choice {
  const choice: Choice = { kind, branches: [] }
  choice.branches.push(...branches.map(([node, isExpected]) => ({ choice, node, isExpected })))
  return choice
}

function jumps(node: AnyNode | undefined): boolean {
  return node?.type === 'BlockStatement' && node.body.some(({ type }) => JUMP.test(type))
}
