// Writes one CSS declaration from a name and a value that may come from a visitor.
import { replaceCharacters } from '@pagewright/core'
import { escapeCss } from './escape.ts'

const COMMENT = /\/\*[\s\S]*?\*\//
const STRING = /"[^"\\\n\r\f]*(?:\\[\s\S][^"\\\n\r\f]*)*"|'[^'\\\n\r\f]*(?:\\[\s\S][^'\\\n\r\f]*)*'/
/** Without quotes, a URL ends at the first `)`, whatever else is in it. */
const BARE_URL = /url\((?![ \t\n\r\f]*["'])[^)\\]*(?:\\[\s\S][^)\\]*)*\)/
const WORD = /(?:[\w#@\0\u0080-\uFFFF-]+|\\[\da-f]{1,6}(?:\r\n|\s)?|\\[^\n\r\f])+\(?/
const TOKEN = new RegExp(
  `${[COMMENT, STRING, BARE_URL, WORD].map((each) => each.source).join('|')}|/\\*|[\\s\\S]`,
  'gi',
)

/** These match as tokens of their own only when a comment, string or escape is not closed. */
const UNCLOSED = new Set(['/*', '"', "'", '\\'])
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' }
/** No real value nests its brackets this deeply. */
const MAX_NESTING = 1000
const SYNTAX = /[;{}()[\]"'\\*]/g

export function writeDeclaration(property: string, text: string): string {
  const name = replaceCharacters(property.trim(), /[^\w\P{ASCII}-]/gu, escapeCss)
  const value = text.trimEnd().endsWith(';') ? text.trimEnd().slice(0, -1) : text
  return `${name}: ${isOneValue(value, name.startsWith('--')) ? value : replaceCharacters(value, SYNTAX, escapeCss)}`
}

/** Whether a browser would read all of `value`, and nothing after it, as the value of one declaration. */
function isOneValue(value: string, isCustomProperty: boolean): boolean {
  const open: string[] = []
  for (const { 0: token, index } of value.matchAll(TOKEN)) {
    if (UNCLOSED.has(token) || open.length > MAX_NESTING) return false
    // After a `{}` block a browser starts a new declaration, as it does after a semicolon.
    if (open.length === 0 && (token === ';' || (token === '{' && !isCustomProperty))) return false
    if (token.endsWith('(') && !isPlainFunction(token, value, index + token.length)) return false
    const closer = CLOSERS[token.at(-1) as string]
    if (closer !== undefined && !token.includes('\\')) open.push(closer)
    else if (/^[)\]}]$/.test(token) && open.pop() !== token) return false
  }
  return open.length === 0
}

/** A name with an escape in it, or one that ends in `url`, might start a URL without quotes. */
function isPlainFunction(token: string, value: string, end: number): boolean {
  if (token.includes('\\')) return false
  return !/url\($/i.test(token) || /^[ \t\n\r\f]*["']/.test(value.slice(end))
}
