// Finds out what each tag prints into, and which parts of its expression could bring a visitor's text there.
import type { AnyNode, CallExpression, Identifier, MemberExpression } from 'acorn'
import type { Analysis } from './analysis.ts'
import { type Attribute, type Context, type Html, prints } from './html.ts'
import type { ScriptTag } from './script.ts'
import { isFunction, listProperties, readName, readStringLiteral, splitConcatenation } from './syntax.ts'

/** A place in which the tag's own escaping, or its lack of any, does not keep text harmless. */
export type Sink = 'raw' | 'script' | 'style' | 'handler' | 'style attribute' | 'unquoted' | 'tag' | 'url'

export interface Print {
  readonly tag: ScriptTag
  readonly expression: AnyNode
  readonly context: Context
  readonly sink: Sink | undefined
  /** The parts whose types decide whether the tag is safe. */
  readonly values: readonly AnyNode[]
}

/** The attributes whose URL a browser may run as a script, by element. */
const URL_ATTRIBUTES =
  /^((a|area|base) (xlink:)?href|form action|(button|input) formaction|(i?frame|script|embed) src|object data)$/
const HANDLER = /^(on[a-z]|(data-)?hx-on\b|x-on:|v-on:|@)/

/** Their results have no character that is special anywhere, whatever they are given. */
const HARMLESS_FUNCTIONS = /^(Number|Boolean|parseInt|parseFloat|escapeUrl|encodeURIComponent|number|currency|date)$/
const HARMLESS_METHODS =
  /^(toFixed|toPrecision|to(ISO|UTC|Date|Time|LocaleDate|LocaleTime)String|get(UTC)?(Time|FullYear|Month|Date|Day|Hours|Minutes|Seconds)|indexOf|includes)$/
const HTML_ESCAPERS = /^(e|escapeHtml|escapeFn)$/
const STRING_METHODS = /^(replace|replaceAll|repeat|trim|toString|to(Upper|Lower)Case)$/
/** The helpers that are made for a sink. Those that return markup or a URL are also known by their types. */
const ESCAPERS: Partial<Record<Sink, string[]>> = {
  raw: ['escapeJs', 'escapeCss', 'encodeURI'],
  script: ['escapeJs'],
  handler: ['escapeJs'],
  style: ['escapeCss'],
  'style attribute': ['escapeCss'],
}

/** Without `html`, the template is of another format. `markupNames` hold the page that it wraps. */
export function findPrints(
  tags: readonly ScriptTag[],
  analysis: Analysis,
  html: Html | undefined,
  markupNames: readonly string[],
): Print[] {
  const calls = new Map(analysis.findCalls('__print').map(({ call }) => [call.start - ';'.length, call]))
  return tags.filter(prints).flatMap((tag) => {
    const expression = calls.get(tag.position)?.arguments[0]
    if (expression === undefined || expression.type === 'SpreadElement') return []
    const context = html?.contexts.get(tag) ?? 'text'
    const sink = html && findSink(tag, context)
    const create = (node: AnyNode, into: Sink | undefined): Print => {
      return {
        tag,
        expression: node,
        context,
        sink: into,
        values: new ValueFinder(analysis, into, markupNames).find(node),
      }
    }
    const urls = html && context === 'tag' ? listUrlsInAttrs(expression, tag, html, analysis) : []
    return [create(expression, sink), ...urls.map((url) => create(url, 'url'))]
  })
}

/** `attrs({ href })` escapes a URL, but prints any scheme. */
function listUrlsInAttrs(expression: AnyNode, tag: ScriptTag, html: Html, analysis: Analysis): AnyNode[] {
  if (expression.type !== 'CallExpression' || !analysis.isFree(expression.callee, 'attrs')) return []
  const element = html.tags.findLast(({ offset }) => offset < tag.offset)
  return listProperties(expression.arguments[0]).flatMap(({ name, value }) =>
    URL_ATTRIBUTES.test(`${element?.name} ${name}`) ? value : [],
  )
}

function findSink(tag: ScriptTag, context: Context): Sink | undefined {
  if (context === 'script' || context === 'style') return context
  if (tag.kind === 'raw') return 'raw'
  if (typeof context === 'object') return findAttributeSink(tag, context)
  return context === 'tag' ? context : undefined
}

function findAttributeSink(tag: ScriptTag, { name, element, quote, value }: Attribute): Sink | undefined {
  if (quote === '') return 'unquoted'
  const isUrl = URL_ATTRIBUTES.test(`${element.name} ${name}`)
  if (HANDLER.test(name) || (isUrl && /^\s*javascript:/i.test(String(value[0])))) return 'handler'
  if (name === 'style') return 'style attribute'
  const printed = value.filter((part) => (typeof part === 'string' ? part.trim() !== '' : prints(part)))
  // What follows a printed start, such as a query, does not keep that from having a scheme.
  const isStart = printed[0] === tag && (printed.length === 1 || /^[?#]/.test(String(printed[1])))
  return isUrl && isStart ? 'url' : undefined
}

export function isStringify(node: AnyNode): boolean {
  const callee = node.type === 'CallExpression' ? node.callee : undefined
  return callee?.type === 'MemberExpression' && readName(callee.object) === 'JSON' && readName(callee) === 'stringify'
}

/** The `b` of `list.map((a) => b)`. */
function findMapCallback(node: AnyNode): AnyNode | undefined {
  const callback = node.type === 'CallExpression' && readName(node.callee) === 'map' ? node.arguments[0] : undefined
  return isFunction(callback) && callback.body.type !== 'BlockStatement' ? callback.body : undefined
}

class ValueFinder {
  readonly #analysis: Analysis
  readonly #sink: Sink | undefined
  readonly #markupNames: readonly string[]
  readonly #visited = new Set<string>()

  constructor(analysis: Analysis, sink: Sink | undefined, markupNames: readonly string[]) {
    this.#analysis = analysis
    this.#sink = sink
    this.#markupNames = markupNames
  }

  find = (node: AnyNode): AnyNode[] => {
    switch (node.type) {
      case 'Literal':
      case 'UnaryExpression':
      case 'UpdateExpression':
        return []
      case 'AwaitExpression':
        return this.find(node.argument)
      case 'ConditionalExpression':
        return [node.consequent, node.alternate].flatMap(this.find)
      case 'LogicalExpression':
        return node.operator === '&&' ? this.find(node.right) : this.#asWhole(node, [node.left, node.right])
      case 'ChainExpression':
        return this.#asWhole(node, [node.expression])
      case 'BinaryExpression':
        return node.operator === '+' ? this.#inConcatenation(node) : []
      case 'TemplateLiteral':
        return this.#inConcatenation(node)
      case 'MemberExpression':
        return this.#isMarkup(node) || this.#isOwnUrl(node) || readName(node) === 'length' ? [] : [node]
      case 'Identifier':
        return this.#isMarkup(node) || this.#isHarmlessVariable(node) ? [] : [node]
      case 'CallExpression':
        return this.#inCall(node)
      default:
        return [node]
    }
  }

  /** For an expression whose parts cannot be asked about alone, because that would hide them from TypeScript's narrowing. */
  #asWhole(node: AnyNode, parts: readonly AnyNode[]): AnyNode[] {
    return parts.flatMap(this.find).length > 0 ? [node] : []
  }

  #inConcatenation(node: AnyNode): AnyNode[] {
    const parts = splitConcatenation(node)
    // `i + 1` is most likely a sum, and only a value that stands alone is a whole URL.
    const isSum =
      parts.some((part) => typeof part !== 'string' && part.type === 'Literal') &&
      !parts.some((part) => typeof part === 'string')
    if (isSum || (this.#sink === 'url' && parts.length > 1)) return []
    return parts.flatMap((part) => (typeof part === 'string' ? [] : this.find(part)))
  }

  #inCall(call: CallExpression): AnyNode[] {
    const { callee, arguments: args } = call
    const name = readName(callee) ?? ''
    const [first] = args
    if (callee.type === 'MemberExpression' && callee.object.type !== 'ThisExpression') {
      const { object } = callee
      if (HARMLESS_METHODS.test(name) || readName(object) === 'Math') return []
      // Escaping the quotes of JSON is just what an attribute needs.
      if (readName(object) === 'JSON' && this.#sink === 'handler') return []
      if (isStringify(call) && this.#sink && first) return this.#inJson(first)
      if (STRING_METHODS.test(name) && !this.#asWhole(call, [object]).length) return []
      const callback = name === 'join' ? findMapCallback(object) : undefined
      if (callback === undefined) return [call]
      // Without a sink the tag escapes, so it matters whether the whole is joined markup.
      return this.#sink ? this.find(callback) : [call, ...this.find(callback)]
    }
    if (HARMLESS_FUNCTIONS.test(name) || (this.#sink && ESCAPERS[this.#sink]?.includes(name))) return []
    if (name === 'include') return []
    // A catalogue is the app's own text.
    if (name === 't' && args.length === 1 && readStringLiteral(first) !== undefined && this.#sink === 'raw') return []
    if (!HTML_ESCAPERS.test(name) || first === undefined || first.type === 'SpreadElement') return [call]
    return this.#sink === 'raw' ? [] : this.find(first)
  }

  /** JSON is as harmless as the values in it. */
  #inJson(node: AnyNode): AnyNode[] {
    if (node.type === 'SpreadElement') return this.#inJson(node.argument)
    if (node.type === 'ArrayExpression') return node.elements.flatMap((each) => (each ? this.#inJson(each) : []))
    // The type of a shorthand property cannot be asked for alone.
    if (
      node.type === 'ObjectExpression' &&
      !node.properties.some(
        (each) => each.type === 'Property' && (each.shorthand || each.method || each.kind !== 'init'),
      )
    )
      return node.properties.flatMap((each) => this.#inJson(each.type === 'Property' ? each.value : each))
    const callback = findMapCallback(node)
    return callback ? this.#inJson(callback) : this.find(node)
  }

  /** A browser asks for a path, so the request's own URL has no scheme. */
  #isOwnUrl(node: MemberExpression): boolean {
    const isUrl = this.#analysis.isFree(node.object, 'request') && /^(url|originalUrl)$/.test(readName(node) ?? '')
    return isUrl && this.#sink === 'url'
  }

  #isMarkup(node: AnyNode): boolean {
    const isData =
      node.type === 'MemberExpression'
        ? readName(node.object) === 'locals'
        : this.#analysis.isFree(node, readName(node) ?? '')
    return isData && this.#markupNames.includes(readName(node) ?? '')
  }

  /** Whether the template itself gives this name nothing but harmless values, or the index of a loop. */
  #isHarmlessVariable(variable: Identifier): boolean {
    const { name } = variable
    if (name === 'undefined' || this.#visited.has(name)) return true
    if (this.#analysis.isFree(variable, name)) return false
    this.#visited.add(name)
    const isHarmless = this.#analysis.nodes.every((node) => readName(node) !== name || this.#isHarmlessUse(node))
    this.#visited.delete(name)
    return isHarmless
  }

  #isHarmlessUse(node: AnyNode): boolean {
    const parent = this.#analysis.getParent(node)
    const outer = this.#analysis.getParent(parent)
    if (parent.type === 'VariableDeclarator' && parent.id === node)
      return parent.init
        ? this.find(parent.init).length === 0
        : !/^For(In|Of)/.test(this.#analysis.getParent(outer).type)
    if (parent.type === 'AssignmentExpression' && parent.left === node) return this.find(parent.right).length === 0
    if (isFunction(parent) && parent.params.some((param) => param === node))
      return (
        parent.params[1] === node &&
        outer.type === 'CallExpression' &&
        /^(forEach|map)$/.test(readName(outer.callee) ?? '')
      )
    return (
      ![parent, outer].some(({ type }) => /Pattern$|^RestElement$|^CatchClause$/.test(type)) &&
      !/^For(In|Of)/.test(parent.type)
    )
  }
}
