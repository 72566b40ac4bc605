// Pairs each `start()`, `component()` and their kin with its `stop()`.
import type { AnyNode, CallExpression } from 'acorn'
import type { Analysis } from './analysis.ts'
import { isBuiltIn, type Project } from './project.ts'
import { contains, readStringLiteral } from './syntax.ts'
import type { Template } from './templates.ts'

export interface Block {
  readonly helper: string
  readonly call: CallExpression
  /** Its first argument, if that is written out. */
  readonly name: string | undefined
  /** The block around it. */
  readonly parent: Block | undefined
  stop: CallExpression | undefined
}

export interface Blocks {
  readonly all: readonly Block[]
  /** The calls of `stop()` that have nothing to close. */
  readonly strayStops: readonly CallExpression[]
  /** Set if all blocks would be closed, were `slot` a function in the template's data. */
  readonly mayOwnSlot: boolean
}

const OPENERS = ['start', 'push', 'component', 'fragment']
const known = new WeakMap<Template, Blocks>()

export function readBlocks(template: Template, project: Project): Blocks {
  const { analysis } = template
  if (!isBuiltIn('slot', template, project)) return { ...pair(analysis, OPENERS), mayOwnSlot: false }
  let blocks = known.get(template)
  if (blocks === undefined) {
    const { all, strayStops } = pair(analysis, OPENERS)
    const isWhole = strayStops.length === 0 && all.every(({ stop }) => stop)
    const withSlots = analysis.names.has('slot') ? pair(analysis, [...OPENERS, 'slot']) : { all, strayStops }
    const isOwn = isWhole && !withSlots.all.some(({ helper, parent }) => helper === 'slot' && parent)
    blocks = { ...(isOwn ? { all, strayStops } : withSlots), mayOwnSlot: isWhole }
    known.set(template, blocks)
  }
  return blocks
}

/** The blocks around one, innermost first. */
export function listOuterBlocks({ parent }: Block): Block[] {
  return parent ? [parent, ...listOuterBlocks(parent)] : []
}

function pair(analysis: Analysis, openers: readonly string[]): Omit<Blocks, 'mayOwnSlot'> {
  const all: Block[] = []
  const strayStops: CallExpression[] = []
  /** `if (a) start('x'); else start('y')` opens one block, so each level has alternatives. */
  const open: Block[][] = []
  for (const { helper, call } of analysis.findCalls(...openers, 'stop')) {
    if (helper === 'stop') {
      if (open.length === 0) strayStops.push(call)
      for (const block of open.pop() ?? []) block.stop = call
    } else if (helper !== 'slot' || !givesValue(call, analysis)) {
      const before = open.at(-1)?.[0]?.call
      if (!before || !analysis.nodes.some((node) => isChoiceBetween(node, before, call))) open.push([])
      const name = readStringLiteral(call.arguments[0])
      const block = { helper, call, name, parent: open.at(-2)?.[0], stop: undefined }
      open.at(-1)?.push(block)
      all.push(block)
    }
  }
  return { all, strayStops }
}

/** The helper returns nothing, so a `slot()` whose result is used is a function in the data. */
function givesValue(call: CallExpression, analysis: Analysis): boolean {
  const { type } = analysis.getParent(call)
  return !/^(ExpressionStatement|(Logical|Conditional|Sequence)Expression)$/.test(type)
}

function isChoiceBetween(node: AnyNode, first: AnyNode, second: AnyNode): boolean {
  const isChoice = node.type === 'IfStatement' || node.type === 'ConditionalExpression'
  return isChoice && contains(node.consequent, first.start) && contains(node.alternate, second.start)
}
