import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import type { Print, Sink } from '../read/prints.ts'
import { listAlternatives, readName } from '../read/syntax.ts'
import { createWarning, type Template } from '../read/templates.ts'
import type { Kind, TypeResults } from '../types/diagnostics.ts'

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

export function checkEscaping(template: Template, { kinds, problems }: TypeResults): Problem[] {
  const errors = problems.filter(({ file }) => file === template.file)
  return template.prints.flatMap((print) => {
    // A value with a type error has no type, so there is nothing more to say about it.
    const { offset, content } = print.tag
    if (errors.some((error) => offset <= error.offset && error.offset <= offset + content.length)) return []
    const { node, message } = checkHelper(print, template) ?? checkValues(print, kinds) ?? {}
    return node && message ? createWarning(template, node.start, message) : []
  })
}

interface Finding {
  readonly node: AnyNode
  readonly message: string
}

function checkHelper({ tag, expression, context }: Print, { analysis, html }: Template): Finding | undefined {
  const findCall = (name: string) =>
    listAlternatives(expression)
      .map((node) => (node.type === 'AwaitExpression' ? node.argument : node))
      .find((node) => node.type === 'CallExpression' && analysis.isFree(node.callee, name))
  const include = html && tag.kind === 'escaped' && context === 'text' ? findCall('include') : undefined
  if (include)
    return { node: include, message: 'This escapes the HTML of the include. Use <%- include() %> or partial().' }
  const json = typeof context === 'object' && context.quote !== "'" ? findCall('json') : undefined
  return (
    json && {
      node: json,
      message: 'The quotes of json() end this attribute. Use attrs(), or print JSON.stringify() with <%= %>.',
    }
  )
}

function checkValues({ values, sink }: Print, kinds: TypeResults['kinds']): Finding | undefined {
  const find = (kind: Kind) => values.find((node) => kinds.get(node)?.includes(kind))
  const object = find('object')
  if (object)
    return { node: object, message: 'This prints "[object Object]". Print one of its properties, or use json().' }
  if (sink === undefined) return undefined
  const text = find('text')
  if (text) return { node: text, message: `This prints text ${SINKS[sink]}.` }
  // Between attributes, a value of no known type is nearly always a word such as "checked", or markup.
  const unknown =
    sink === 'tag' ? undefined : values.find((node) => kinds.get(node)?.includes('unknown') && !isLikelyMarkup(node))
  return unknown && { node: unknown, message: `This may be text, and is printed ${SINKS[sink]}.` }
}

/** For a call whose type is not known: a method of a form, or a helper that gets only the template's own words. */
function isLikelyMarkup(node: AnyNode): boolean {
  if (node.type !== 'CallExpression') return false
  const { callee, arguments: args } = node
  if (callee.type === 'MemberExpression')
    return readName(callee.object) === 'form' && !/^(value|error)s?$/.test(readName(callee) ?? '')
  return args.length > 0 && args.every(({ type }) => type === 'Literal')
}
