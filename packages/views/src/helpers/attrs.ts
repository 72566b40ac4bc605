import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../render/pending.ts'
import { escapeHtml, toJson } from './escape.ts'
import { writeDeclaration } from './style.ts'

export type Attributes = Record<string, unknown>

const NAME = /^[^\s"'<>/=&`\p{Cc}]+$/u
/** These take the words "true" and "false". Every other boolean is on by being there. */
const TAKES_WORDS = /^(aria-.+|contenteditable|draggable|spellcheck)$/i

/** Writes attributes from an object, with nothing before the first or after the last. */
export function attributesOf(attributes: Attributes | null | undefined): string {
  let written = ''
  for (const name of Object.keys(checkArgument('attrs', attributes) ?? {})) {
    if (!NAME.test(name)) throw new HelperError('attrs', `cannot write an attribute named ${quote(name)}.`)
    const value = valueFor(name, attributes?.[name])
    if (value === false || value === null || value === undefined) continue
    if (written !== '') written += ' '
    written += value === true ? name : `${name}="${escapeHtml(value)}"`
  }
  return written
}

function valueFor(name: string, value: unknown): unknown {
  if (typeof value === 'boolean' && TAKES_WORDS.test(name)) return String(value)
  if (!Array.isArray(value) && !isPlainObject(value)) return checkArgument('attrs', value)
  if (name === 'class') return classesOf(value).join(' ') || undefined
  if (name === 'style' && isPlainObject(value)) {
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

function classesOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(classesOf)
  if (isPlainObject(value)) return Object.keys(value).filter((name) => checkArgument('attrs', value[name]))
  return value ? [String(checkArgument('attrs', value))] : []
}

function isPlainObject(value: unknown): value is Attributes {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value))
}
