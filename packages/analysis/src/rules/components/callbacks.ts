// A function with markup in its body prints that into its own template as it runs, and returns none of it.
import { getDelimiters } from '@pagewright/templates'
import type { AnyNode, CallExpression } from 'acorn'
import type { Problem } from '../../problem.ts'
import type { Analysis } from '../../read/analysis.ts'
import { readBlocks } from '../../read/blocks.ts'
import { getEjsOptions } from '../../read/compile.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { findSnippetBody, isSnippetBody, listLeaves, listPassedValues } from '../../read/snippets.ts'
import { contains, isFunction, readName } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'
import { findValue } from '../../read/variables.ts'

const PASSED = 'This function prints its markup here, not in the template that calls it. Wrap it in snippet().'
const USED = 'This function prints its markup as it runs, and returns none. Wrap it in snippet(), or call it in <% %>.'
const UNPRINTED = 'A snippet returns its markup, and nothing prints it here. Call it in <%= %>.'

/** Finds functions with markup that are used as if they returned it. */
export function checkCallbacks(template: Template, project: Project): Problem[] {
  const { analysis } = template
  const printers = findPrinters(template, project)
  if (printers.size === 0) return []
  const passed = listPassedValues(template).filter(({ node }) =>
    listValues(node, analysis).some((each) => printers.has(each)),
  )
  const used = analysis.nodes.filter((node) => {
    if (node.type !== 'CallExpression') return false
    const fn = resolve(findCalled(node), analysis)
    if (!printers.has(fn) || returnsValue(fn, analysis)) return false
    return isResultUsed(node, analysis) && !printsInPlace(node, fn, analysis)
  })
  return [
    ...passed.map(({ node }) => createWarning(template, node.start, PASSED)),
    ...used.map((node) => createWarning(template, node.start, USED)),
  ]
}

/** Finds `<% row(item) %>` and `<% items.forEach(row) %>` for a snippet, whose markup is then thrown away. */
export function checkUnprintedSnippets(template: Template, project: Project): Problem[] {
  const { analysis } = template
  if (!analysis.names.has('snippet') || !isBuiltIn('snippet', template, project)) return []
  const markup = listMarkupPositions(template)
  const sections = analysis.findCalls('start', 'push')
  return analysis.nodes.flatMap((node) => {
    const value = node.type === 'ExpressionStatement' ? node.expression : undefined
    const call = value?.type === 'AwaitExpression' ? value.argument : value
    if (call?.type !== 'CallExpression') return []
    const called = readName(call.callee) === 'forEach' ? call.arguments[0] : findCalled(call)
    const fn = called && findSnippetBody(called, analysis)
    // A snippet may be called only for what it adds to a section.
    if (!markup.some((at) => contains(fn, at)) || sections.some((each) => contains(fn, each.call.start))) return []
    return createWarning(template, call.start, UNPRINTED)
  })
}

/** The functions that print, apart from snippets and from what they put in a section. */
function findPrinters(template: Template, project: Project): Set<AnyNode> {
  const { analysis } = template
  const functions = analysis.nodes.filter(isFunction)
  const sections = readBlocks(template, project).all.filter(({ helper }) => helper === 'start' || helper === 'push')
  const printers = new Set<AnyNode>()
  for (const position of functions.length > 0 ? listMarkupPositions(template) : []) {
    const section = sections.findLast(({ call, stop }) => call.start < position && position < (stop?.start ?? 0))
    for (const fn of functions.filter(({ body }) => contains(body, position)).reverse()) {
      if (isSnippetBody(fn, analysis) || (section && contains(fn, section.call.start))) break
      printers.add(fn)
      // The callback of a `forEach` prints for the function around it.
      if (analysis.getParent(fn).type !== 'CallExpression') break
    }
  }
  return printers
}

/** Where the script prints a value, or text other than white space. */
function listMarkupPositions({ tags, text, views }: Template): number[] {
  const { open, close } = getDelimiters(getEjsOptions(views))
  return tags.flatMap(({ kind, offset, position }, index) => {
    const before = tags[index - 1]
    const between = text.slice(before ? before.offset + before.content.length : 0, offset)
    const literal = between.slice(between.indexOf(close) + close.length, between.lastIndexOf(open))
    return kind === 'escaped' || kind === 'raw' || literal.trim() !== '' ? position : []
  })
}

/** What a variable holds, or else the node itself. */
function resolve(node: AnyNode, analysis: Analysis): AnyNode {
  if (node.type !== 'Identifier' || analysis.isFree(node, node.name)) return node
  const owners = analysis.listMentions(node.name).flatMap((mention) => {
    const parent = analysis.getParent(mention)
    const isParameter = isFunction(parent) && parent.params.includes(mention as never) && contains(parent, node.start)
    return isParameter || ('id' in parent && parent.id === mention) ? parent : []
  })
  const [only] = owners
  const isDeclared = owners.length === 1 && only?.type === 'FunctionDeclaration' && only.id?.name === node.name
  return findValue(node, analysis) ?? (isDeclared ? only : node)
}

/** Follows variables into the objects and lists that they hold. */
function listValues(node: AnyNode, analysis: Analysis, seen = new Set<AnyNode>()): AnyNode[] {
  const value = resolve(node, analysis)
  if (value === node || seen.has(value)) return [node]
  seen.add(value)
  return listLeaves(value).flatMap((leaf) => listValues(leaf.node, analysis, seen))
}

/** The `f` of `f(a)` or of `list.map(f)`. */
function findCalled({ callee, arguments: [first] }: CallExpression): AnyNode {
  return callee.type === 'MemberExpression' && readName(callee) === 'map' && first ? first : callee
}

/** A call that is all of its tag prints just where its result would have gone, unless the function is async. */
function printsInPlace(call: CallExpression, fn: AnyNode, analysis: Analysis): boolean {
  const parent = analysis.getParent(call)
  const isWholeTag = parent.type === 'CallExpression' && analysis.isFree(parent.callee, '__print')
  return isWholeTag && findCalled(call) === call.callee && !('async' in fn && fn.async)
}

function returnsValue(fn: AnyNode, analysis: Analysis): boolean {
  const findFunction = (node: AnyNode): AnyNode => (isFunction(node) ? node : findFunction(analysis.getParent(node)))
  return analysis.nodes.some(
    (node) => node.type === 'ReturnStatement' && node.argument && contains(fn, node.start) && findFunction(node) === fn,
  )
}

/** Whether a result is printed, joined to a text or passed as data. One that is only awaited is not. */
function isResultUsed(node: AnyNode, analysis: Analysis): boolean {
  const parent = analysis.getParent(node)
  switch (parent.type) {
    case 'AwaitExpression':
    case 'ChainExpression':
    case 'ConditionalExpression':
    case 'LogicalExpression':
    case 'ArrayExpression':
      return isResultUsed(parent, analysis)
    case 'CallExpression':
      return analysis.isFree(parent.callee, '__print') || isResultUsed(parent, analysis)
    case 'MemberExpression':
      return readName(parent) === 'join'
    case 'VariableDeclarator':
      return analysis
        .listMentions(readName(parent.id) ?? '')
        .some((use) => use.start > parent.end && isResultUsed(use, analysis))
    default:
      return ['BinaryExpression', 'TemplateLiteral', 'Property'].includes(parent.type)
  }
}
