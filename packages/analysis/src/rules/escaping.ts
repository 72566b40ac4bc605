import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import { isStringify, type Print, type Sink } from '../read/prints.ts'
import { listAlternatives, readName } from '../read/syntax.ts'
import { createWarning, type Template } from '../read/templates.ts'
import { isWrittenOut } from '../read/written-out.ts'
import type { Kind, TypeResults } from '../types/diagnostics.ts'
import { isLikelyText } from './likely-text.ts'

/** Where the value goes, and what to do instead. */
const SINKS: Record<Sink, string> = {
  raw: 'without escaping. Use <%= %>, and mark HTML that you trust with safe()',
  script: 'in a script. Use json(), or escapeJs() inside a string',
  style: 'in a style. Use escapeCss()',
  handler: 'in an event handler. Use escapeJs() inside a string',
  'style attribute': 'in a style attribute. Use attrs({ style: { … } }) or escapeCss()',
  unquoted: 'in an attribute without quotes. Add quotes, or use escapeHtmlAttr()',
  tag: 'between attributes. Use attrs()',
  url: 'as a whole URL, which could start with "javascript:". Use safeUrl()',
}

/** The same, for a template that has none of our helpers. */
const HOST_SINKS: Record<Sink, string> = {
  raw: 'without escaping. Use <%= %>, unless it is HTML that you trust',
  script: 'in a script. Print it with <%= %> into a data attribute, and read that',
  style: 'in a style. Allow only values that you know',
  handler: 'in an event handler, where a quote in it ends the string. Put it in a data attribute',
  'style attribute': 'in a style attribute. Allow only values that you know',
  unquoted: 'in an attribute without quotes. Add quotes',
  tag: 'between attributes. Print it as the value of one',
  url: 'as a whole URL, which could start with "javascript:". Check its scheme first',
}

export function checkEscaping(template: Template, { kinds, problems }: TypeResults): Problem[] {
  const errors = problems.filter(({ file }) => file === template.file)
  return template.prints.flatMap((print) => {
    // A value with a type error has no type, so there is nothing more to say about it.
    const { offset, content } = print.tag
    if (errors.some((error) => offset <= error.offset && error.offset <= offset + content.length)) return []
    const { node, message } = checkHelper(print, template) ?? checkValues(print, template, kinds) ?? {}
    return node && message ? createWarning(template, node.start, message) : []
  })
}

interface Finding {
  readonly node: AnyNode
  readonly message: string
}

function checkHelper({ tag, expression, context }: Print, { analysis, html, host }: Template): Finding | undefined {
  const findCall = (name: string) =>
    listAlternatives(expression)
      .map((node) => (node.type === 'AwaitExpression' ? node.argument : node))
      .find((node) => node.type === 'CallExpression' && analysis.isFree(node.callee, name))
  const include = html && tag.kind === 'escaped' && context === 'text' ? findCall('include') : undefined
  if (include)
    return {
      node: include,
      message: `This escapes the HTML of the include. Use <%- include() %>${host ? '' : ' or partial()'}.`,
    }
  if (host) return undefined
  const json = typeof context === 'object' && context.quote !== "'" ? findCall('json') : undefined
  return (
    json && {
      node: json,
      message: 'The quotes of json() end this attribute. Use attrs(), or print JSON.stringify() with <%= %>.',
    }
  )
}

function checkValues(print: Print, template: Template, kinds: TypeResults['kinds']): Finding | undefined {
  const { values, sink } = print
  const { host, declared } = template
  if (host?.isGenerator || host?.isStaticSite) return undefined
  const advice = sink && (host ? HOST_SINKS : SINKS)[sink]
  const is = (node: AnyNode, kind: Kind) =>
    kinds && (declared || !host)
      ? kinds.get(node)?.includes(kind) === true
      : kind === 'unknown' && !isWrittenOut(node, template.analysis)
  const isJson = (node: AnyNode) => isInJson(node, print, template)
  const object = values.find((node) => is(node, 'object') && !isJson(node))
  if (object)
    return {
      node: object,
      message: `This prints "[object Object]". Print one of its properties${host ? '' : ', or use json()'}.`,
    }
  const isEscaped = print.tag.kind === 'escaped'
  const list = values.find((node) => is(node, 'list') || (isEscaped && is(node, 'joined')))
  if (list && template.html && print.context === 'text' && !isJson(list)) {
    const fault = isEscaped ? 'escapes the markup of a list' : 'prints commas between the items of a list'
    return { node: list, message: `This ${fault}. Print each item in a loop, or use <%- list.join('') %>.` }
  }
  if (sink === undefined) return undefined
  const text = values.find((node) => is(node, 'object') || (is(node, 'text') && !isMadeInTemplate(node, template)))
  if (text) return { node: text, message: `This prints text ${advice}.` }
  // Between attributes, a value of no known type is nearly always a word such as "checked", or markup.
  if (sink === 'tag') return undefined
  const likely = values.find(
    (node) =>
      (is(node, 'unknown') || (is(node, 'text') && node.type === 'CallExpression')) &&
      isLikelyText(node, print, isJson(node)),
  )
  return likely && { node: likely, message: `This may be text, and is printed ${advice}.` }
}

function isInJson(node: AnyNode, print: Print, template: Template): boolean {
  if (node === print.expression) return false
  const parent = template.analysis.getParent(node)
  return isStringify(parent) || isInJson(parent, print, template)
}

/**
 * In a template whose data has no types, the type `string` of its own variable says nothing of what went into it:
 * `width + 'px'` is a string, and so is each item of a list of literals.
 */
function isMadeInTemplate(node: AnyNode, template: Template): boolean {
  const { page, layout, declared, analysis } = template
  if (page || layout || declared) return false
  const root = findRoot(node)
  if (root.type !== 'Identifier' || root.name === 'String') return true
  if (analysis.isFree(root, root.name)) return false
  // A variable that is filled from the request keeps its type.
  return !analysis.nodes.some(
    (each) =>
      each.type === 'VariableDeclarator' &&
      readName(each.id) === root.name &&
      each.init &&
      analysis.isFree(findRoot(each.init), 'request'),
  )
}

/** The `a` of `a.b().c ?? d`. */
function findRoot(node: AnyNode): AnyNode {
  if (node.type === 'MemberExpression') return findRoot(node.object)
  if (node.type === 'CallExpression') return findRoot(node.callee)
  if (node.type === 'LogicalExpression') return findRoot(node.left)
  return node.type === 'ChainExpression' ? findRoot(node.expression) : node
}
