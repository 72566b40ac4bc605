import { splitConcatenation, type Template } from '@pagewright/analysis'
import type { AnyNode, CallExpression, TemplateElement } from 'acorn'
import { toSpan } from './nodes.ts'
import type { Span } from './words.ts'

/** Literal text in the first argument of a call. Its span is without the quotes. */
export interface StringAtCursor extends Span {
  readonly text: string
  readonly call: CallExpression
  /** What is joined to it in front, such as the `row` of a template literal. */
  readonly before: readonly (string | AnyNode)[]
}

export function findStringAt(template: Template, offset: number): StringAtCursor | undefined {
  const { analysis, code } = template
  const position = code.findCopy(() => true, offset) ?? -1
  const node = analysis.nodes.findLast((each) => {
    if (each.type === 'TemplateElement') return each.start <= position && position <= each.end
    if (each.type !== 'Literal' || !/^['"]/.test(code.text.charAt(each.start))) return false
    return each.start < position && position <= each.end - (isClosed(code.text.slice(each.start, each.end)) ? 1 : 0)
  })
  if (node === undefined) return undefined

  let argument = node
  let parent = analysis.getParent(node)
  const before: (string | AnyNode)[] = []
  for (; ; argument = parent, parent = analysis.getParent(parent)) {
    if (parent.type === 'BinaryExpression' && parent.right === argument)
      before.unshift(...splitConcatenation(parent.left))
    else if (parent.type === 'TemplateLiteral') {
      const count = parent.quasis.indexOf(argument as TemplateElement)
      const head = { ...parent, quasis: parent.quasis.slice(0, count), expressions: parent.expressions.slice(0, count) }
      before.unshift(...splitConcatenation(head))
    } else if (parent.type !== 'ConditionalExpression' || parent.test === argument) break
  }
  if (parent.type !== 'CallExpression' || parent.arguments[0] !== argument) return undefined

  const start = toSpan(template, node).start + (node.type === 'Literal' ? 1 : 0)
  const isWhole = node.type === 'Literal' && isClosed(code.text.slice(node.start, node.end))
  // A string that is not closed yet would run on to the end of its tag.
  const end = isWhole ? toSpan(template, node).end - 1 : offset + template.text.slice(offset).search(/[\s`$)'"%<]|$/)
  return { start, end, text: template.text.slice(start, end), call: parent, before }
}

function isClosed(literal: string): boolean {
  return literal.length > 1 && literal.endsWith(literal.charAt(0))
}
