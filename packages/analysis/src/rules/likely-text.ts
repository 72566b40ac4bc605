// Guesses from its names whether a value of no known type is text that someone has typed. Most such values in scripts,
// handlers and links are ids, numbers or the app's own URLs, so a name that shows nothing gets no warning.
import type { AnyNode } from 'acorn'
import type { Print } from '../read/prints.ts'
import { readName } from '../read/syntax.ts'

// Each pattern is for names in snake case.
const REQUEST = /^(req|request)\.(query|body|params)\b/
/** What belongs to one of these is written by the app's developers. */
const SETTINGS = /(^|[._])(config|conf|cfg|theme|settings?|env|site|app|options)(\.|$)/
/** So is a catalogue of messages. */
const CATALOG = /^(lang|i18n|l10n|locale|translations?|strings|labels|t|__)\./
const SEARCH = /^(q|keywords?|search(_?(query|term|text|value))?)$/
const PLAIN_TEXT =
  /(name|title|email|address|(^|_)(city|street|subject|caption))$|(^|_)(nombre|nome|nom|nama|titulo|titre|judul)(_|$)/
const TECHNICAL =
  /(^|[._])(class|tag|host|path|file|field|icon|type|role|status|day|month|page|tab|app|site|ip)[._]?(name|title|address)$/
/** These may also hold HTML from an editor, or from Markdown. */
const PROSE = /(^|_)(description|comment|bio|notes?|reason|remarks?)$/
const EXTERNAL_URL = /(^|_)(website|homepage|portfolio|github|linkedin|twitter|facebook|instagram)(_(url|link))?$/
const RECORD =
  /(^|_)(user|customer|student|member|employee|product|post|article|comment|review|order|task|event|course|book)$/
/** A plural is taken for a list of records, unless it is one of these. */
const FIGURES_OR_WORDS =
  /(ss|us|(^|_)(ids|counts|totals|values|amounts|prices|scores|points|numbers|sales|revenues|ratings|stats|statistics|analytics|metrics|series|labels|hours|days|weeks|months|years|dates|times|slots|coordinates|colors|types|statuses|roles|permissions|pages|images|urls))$/

/** These return their text, or a part of it, as it is. */
const KEEPS_TEXT = /^(trim|slice|substring|substr|toString|to(Upper|Lower)Case)$/

/** `isJson` is whether the value is printed by `JSON.stringify()`, with all that is in it. */
export function isLikelyText(node: AnyNode, { sink, context }: Print, isJson: boolean): boolean {
  return listPaths(node).some((path) => {
    if (REQUEST.test(path)) return true
    if (SETTINGS.test(path) || CATALOG.test(path) || TECHNICAL.test(path)) return false
    const name = path.slice(path.lastIndexOf('.') + 1)
    const isProperty = name !== path
    if (sink === 'url') return isProperty && EXTERNAL_URL.test(name) && !path.includes('share')
    if (SEARCH.test(name) || (isJson && isRecords(name))) return true
    // A `title` or a `name` that stands alone is mostly the app's word for a page or a field.
    if (!isProperty) return /^(user_?name|email)$/.test(name)
    const takesMarkup = sink === 'raw' && context === 'text'
    if (takesMarkup && name === 'subtitle') return false
    // HTML that is kept in a record is to be trusted explicitly, with `safe()`.
    return PLAIN_TEXT.test(name) || (takesMarkup ? name === 'html' : PROSE.test(name))
  })
}

function isRecords(name: string): boolean {
  return RECORD.test(name) || (name.endsWith('s') && !FIGURES_OR_WORDS.test(name))
}

/** The values that an expression may print, each written like `order.customer.first_name`. */
function listPaths(node: AnyNode): string[] {
  switch (node.type) {
    case 'Identifier':
      return [toSnakeCase(node.name)]
    case 'ChainExpression':
      return listPaths(node.expression)
    case 'LogicalExpression':
      return (node.operator === '&&' ? [node.right] : [node.left, node.right]).flatMap(listPaths)
    case 'MemberExpression': {
      const name = toSnakeCase(readName(node) ?? '*')
      return listPaths(node.object).map((owner) => (owner === 'locals' ? name : `${owner}.${name}`))
    }
    case 'CallExpression': {
      const { callee } = node
      if (callee.type === 'MemberExpression')
        return KEEPS_TEXT.test(readName(callee) ?? '') ? listPaths(callee.object) : []
      return readName(callee) === 'String' ? node.arguments.flatMap(listPaths) : []
    }
    default:
      return []
  }
}

function toSnakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase()
}
