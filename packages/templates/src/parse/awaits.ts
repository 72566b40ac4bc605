import type { AnyNode, CallExpression } from 'acorn'
import type { Script } from './generate.ts'
import { createSyntaxError } from './parse.ts'
import type { PrintTag } from './print-tags.ts'
import type { FunctionNode, Tree } from './tree.ts'

/** What has to change for each `await` in a template to work. */
export interface Awaits {
  /** Whether the template's own body awaits. */
  isAsync: boolean
  /** Whether the template awaits anywhere, including in its functions. */
  waits: boolean
  /** `forEach` calls whose callback awaits. They run one item at a time, so that the output stays in order. */
  readonly loops: Set<AnyNode>
  /** The callbacks of those loops that were not written `async`. */
  readonly promoted: Set<AnyNode>
  /**
   * Each `<%= await x %>` in a function that cannot be async. The `await` is removed, because printing the promise
   * gives the same output.
   */
  readonly dropped: Set<AnyNode>
}

export function planAwaits(script: Script, tree: Tree, tags: ReadonlyMap<AnyNode, PrintTag>): Awaits {
  const plan: Awaits = { isAsync: false, waits: false, loops: new Set(), promoted: new Set(), dropped: new Set() }
  const printed = [...tags.values()].map((tag) => tag.call)
  const prints = (fn: FunctionNode) => printed.some((call) => fn.start <= call.start && call.end <= fn.end)

  /** Makes the code around `node` async. Returns false if that is impossible. */
  function enable(node: AnyNode): boolean {
    const fn = tree.findFunction(node)
    if (fn === undefined) {
      plan.isAsync = true
      return true
    }
    const loop = findLoop(tree, fn)
    // An async callback that prints nothing is left to run in the background, as its author meant.
    if (loop !== undefined && (!fn.async || prints(fn)) && enable(loop)) {
      plan.loops.add(loop)
      if (!fn.async) plan.promoted.add(fn)
      return true
    }
    return fn.async
  }

  for (const node of tree.nodes) {
    const waits = node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)
    plan.waits ||= waits
    if (!waits || enable(node)) continue
    if (printed.includes(tree.getParent(node) as CallExpression)) plan.dropped.add(node)
    else throw createSyntaxError(script, node.start, 'This function cannot await. Make it async, and await its call.')
  }
  return plan
}

/** Returns the `list.forEach(fn)` call whose callback is `fn`. A `map` whose result is unused counts too. */
function findLoop(tree: Tree, fn: FunctionNode): CallExpression | undefined {
  const call = tree.getParent(fn)
  if (call.type !== 'CallExpression' || call.arguments[0] !== fn || fn.generator) return undefined
  const { callee } = call
  if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') return undefined
  const whole = tree.getParent(call).type === 'ChainExpression' ? tree.getParent(call) : call
  const unused = tree.getParent(whole).type === 'ExpressionStatement'
  return callee.property.name === 'forEach' || (callee.property.name === 'map' && unused) ? call : undefined
}
