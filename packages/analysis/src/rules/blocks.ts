import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import { contains } from '../read/syntax.ts'
import { createProblem, type Template } from '../read/templates.ts'

/** Checks that each `start()` and its kin has a `stop()`. */
export function checkBlocks(template: Template): Problem[] {
  const { analysis } = template
  const problems: Problem[] = []
  const open: { helper: string; call: AnyNode }[] = []
  const openers = [
    'start',
    'push',
    'component',
    'fragment',
    ...(analysis.findCalls('component').length > 0 ? ['slot'] : []),
  ]
  for (const each of analysis.findCalls(...openers, 'stop')) {
    if (each.helper !== 'stop') {
      // `if (a) start('x'); else start('y')` opens one block.
      const before = open.at(-1)?.call
      const isAlternative = before && analysis.nodes.some((node) => isChoiceBetween(node, before, each.call))
      if (!isAlternative) open.push(each)
    } else if (open.pop() === undefined) {
      problems.push(createProblem(template, each.call.start, 'This stop() has nothing to close.'))
    }
  }
  const unclosed = open.map(({ helper, call }) =>
    createProblem(template, call.start, `This ${helper}() is never closed. Add <% stop() %>.`),
  )
  return [...problems, ...unclosed]
}

function isChoiceBetween(node: AnyNode, first: AnyNode, second: AnyNode): boolean {
  const isChoice = node.type === 'IfStatement' || node.type === 'ConditionalExpression'
  return isChoice && contains(node.consequent, first.start) && contains(node.alternate, second.start)
}
