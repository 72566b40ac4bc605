import { type HtmlString, isObject, isPlainObject, type Markup } from '@pagewright/core'
import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import { safeHtml } from '../render/safe.ts'
import { escapeHtmlValue, toJson } from './escape.ts'
import type { HelperSet } from './helper-set.ts'
import { writeDeclaration } from './style.ts'
import { escapeXmlAttribute } from './xml.ts'

export type Attributes = Record<string, unknown>

export interface AttributeHelpers {
  /** Writes an object as attributes. */
  attrs(attributes: Attributes | null | undefined): HtmlString
}

export const attributeHelpers: HelperSet<AttributeHelpers> = {
  attrs: {
    isPerRender: true,
    resolve: ({ render, depth }) => (render.escaping === 'xml' ? xmlAttrs.bind(undefined, depth) : attrs),
  },
}

const NAME = /^[^\s"'<>/=&`\p{Cc}]+$/u
const XML_NAME = /^(?!.*[ªµº])[\p{L}_][\p{L}\p{M}\d_.-]*(:[\p{L}_][\p{L}\p{M}\d_.-]*)?$/u
/** These attributes take the values "true" and "false". Any other boolean attribute is true by being present. */
const ENUMERATED = /^(aria-.+|contenteditable|draggable|spellcheck)$/i

function attrs(attributes: Attributes | null | undefined): Markup {
  return safeHtml(formatAttributes(attributes))
}

function xmlAttrs(depth: number, attributes: Attributes | null | undefined): Markup {
  // An include may be HTML that a feed escapes as a whole, with names such as `@click`.
  if (depth === 0) checkXmlNames(attributes)
  return safeHtml(formatAttributes(attributes, true))
}

/** Formats an object as HTML attributes, with no leading or trailing space. */
export function formatAttributes(attributes: Attributes | null | undefined, isXml = false): string {
  let written = ''
  for (const name of Object.keys(checkArgument('attrs', attributes) ?? {})) {
    const start = starts.get(name) ?? startAttribute(name)
    const given = attributes?.[name]
    const value = typeof given === 'string' || typeof given === 'number' ? given : toAttributeValue(name, given)
    if (value === false || value === null || value === undefined) continue
    if (written !== '') written += ' '
    if (isXml) written += `${start}${escapeXmlAttribute(escapeHtmlValue(value === true ? name : value))}"`
    else written += value === true ? name : `${start}${typeof value === 'number' ? value : escapeHtmlValue(value)}"`
  }
  return written
}

/** The names that are known to be valid, each with its `name="`. Names may come from visitors, so the list is bounded. */
const starts = new Map<string, string>()

function startAttribute(name: string): string {
  if (!NAME.test(name)) throw new HelperError('attrs', `cannot write an attribute named ${quote(name)}.`)
  if (starts.size < 1000 && name.length < 100) starts.set(name, `${name}="`)
  return `${name}="`
}

function checkXmlNames(attributes: Attributes | null | undefined): void {
  const name = Object.keys(attributes ?? {}).find((each) => !XML_NAME.test(each))
  if (name !== undefined) throw new HelperError('attrs', `cannot write an attribute named ${quote(name)} in XML.`)
}

function toAttributeValue(name: string, value: unknown): unknown {
  if (typeof value === 'boolean' && ENUMERATED.test(name)) return String(value)
  if (!Array.isArray(value) && !isObjectLiteral(value)) return checkArgument('attrs', value)
  if (name === 'class') return addClasses(undefined, value) || undefined
  if (name === 'style' && isObjectLiteral(value)) {
    const declarations = Object.entries(value).filter(([, each]) => each || each === 0)
    return (
      declarations
        .map(([property, each]) => writeDeclaration(property, `${checkArgument('attrs', each)}`))
        .join('; ') || undefined
    )
  }
  return Array.isArray(value) && !name.startsWith('data-')
    ? value.map((each) => checkArgument('attrs', each)).join(' ')
    : toJson('attrs', value)
}

function addClasses(before: string | undefined, value: unknown): string | undefined {
  let classes = before
  if (Array.isArray(value)) {
    for (const each of value) classes = addClasses(classes, each)
  } else if (isObjectLiteral(value)) {
    for (const name of Object.keys(value)) if (checkArgument('attrs', value[name])) classes = addClass(classes, name)
  } else if (value) {
    classes = addClass(classes, typeof value === 'string' ? value : String(checkArgument('attrs', value)))
  }
  return classes
}

const addClass = (before: string | undefined, name: string) => (before === undefined ? name : `${before} ${name}`)

/** Stricter than core's `isPlainObject`: an object with any other prototype is converted to a string. */
function isObjectLiteral(value: unknown): value is Attributes {
  const prototype = isObject(value) ? Object.getPrototypeOf(value) : undefined
  if (prototype === Object.prototype || prototype === null) return true
  // Under Jest, an object from one of Node's functions has the `Object.prototype` of another realm.
  return isPlainObject(value) && Object.hasOwn(prototype, 'isPrototypeOf')
}
