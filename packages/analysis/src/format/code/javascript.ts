import { parseJavaScript } from '@pagewright/templates/parse'
import type { Comment, Token } from 'acorn'
import type { Span } from '../../read/html.ts'

const LAYOUT_KEYS = new Set(['start', 'end', 'range'])

/**
 * Describes what code does, and what its comments say. Two layouts of one program have the same description. It is
 * `undefined` for code that does not parse.
 */
export function describeCode(code: string): string | undefined {
  const comments: Comment[] = []
  const program = tryToParse(code, { onComment: comments })
  if (program === undefined) return undefined
  const tree = JSON.stringify(program, function (this: { type?: string }, key, value) {
    if (LAYOUT_KEYS.has(key) || (key === 'raw' && this.type === 'Literal')) return undefined
    if (key === 'flags') return [...value].sort()
    if (typeof value === 'bigint') return String(value)
    return Array.isArray(value) ? value.filter((node) => node?.type !== 'EmptyStatement') : value
  })
  return tree + comments.map(({ value }) => value.replace(/\s+/g, '')).join('\n')
}

export function isSameCode(before: string, after: string): boolean {
  if (before === after) return true
  const description = describeCode(before)
  return description !== undefined && description === describeCode(after)
}

/** Finds the strings and comments whose lines must not be moved. Prettier aligns a comment with a star on each line. */
export function findFixedSpans(code: string): Span[] {
  if (!/`|\/\*|\\\n/.test(code)) return []
  const tokens: Token[] = []
  const comments: Comment[] = []
  tryToParse(code, { onToken: tokens, onComment: comments })
  return [
    ...tokens.filter(({ type }) => /^(string|template|invalidTemplate)$/.test(type.label)),
    ...comments.filter(({ type, value }) => type === 'Block' && /\n(?![ \t]*\*)/.test(`${value}*`)),
  ]
}

function tryToParse(code: string, options: Parameters<typeof parseJavaScript>[1]) {
  try {
    return parseJavaScript(code, { allowImportExportEverywhere: true, ranges: false, ...options })
  } catch {
    return undefined
  }
}
