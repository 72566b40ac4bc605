import { findLocalization, isObject, MAX_MESSAGE, truncate } from '@pagewright/core'
import { countCodePoints } from '../values/text.ts'
import type { Issue } from './issue.ts'
import { IssueSource } from './issue-source.ts'
import type { MessageOptions } from './options.ts'
import type { RawIssue } from './raw-issue.ts'
import { findBuiltInTemplate, findI18nKey, findOwnTemplate } from './translate.ts'

export function renderIssue(issue: RawIssue, options: MessageOptions): Issue {
  const message = writeMessage(issue, options)
  return IssueSource.link(
    { code: issue.code, message: shorten(message, options.messageLength), path: issue.path },
    issue,
  )
}

function writeMessage(issue: RawIssue, options: MessageOptions & { request?: object }): string {
  const { messageConfig, code } = issue
  const own = findOwnTemplate(messageConfig, code, options)
  const localization = own === undefined ? findLocalization(options.request) : undefined
  const key = localization && findI18nKey(messageConfig, code, localization, options.locale ?? 'en')
  if (localization && key) {
    const values = {
      ...localizeNumbers(listTokens(issue), issue, options),
      value: formatToken(issue, 'value', options),
    }
    return localization.translate(options.locale ?? 'en', key, values)
  }
  const template = own ?? findBuiltInTemplate(messageConfig, code, options)
  return messageConfig.tokens ? interpolate(template, issue, options) : truncate(template, MAX_MESSAGE)
}

/**
 * In a message of the i18n plugin, `{min}` prints a bound as the field writes it, such as `1,5`. `{min, number}` and
 * plurals still get the number.
 */
function localizeNumbers(tokens: Record<string, unknown>, { writeToken }: RawIssue, options: MessageOptions) {
  if (writeToken === undefined) return tokens
  for (const [name, token] of Object.entries(tokens)) {
    const text = Number.isFinite(Number(formatValue(token))) ? writeToken(token, options) : undefined
    if (text !== undefined && text !== String(token)) tokens[name] = { toString: () => text, valueOf: () => token }
  }
  return tokens
}

/**
 * The values of the tokens that an issue's message can have. What a message would obscure is obscured here too. A copy
 * of an issue, and an issue from another library, have none.
 *
 * @example
 * const { value, min, length } = getTokens(result.issues[0])
 */
export function getTokens(issue: Pick<Issue, 'message'>): Record<string, unknown> {
  const raw = isObject(issue) ? IssueSource.find(issue) : undefined
  return raw ? listTokens(raw) : {}
}

function listTokens(raw: RawIssue): Record<string, unknown> {
  if (raw.messageConfig.tokens === undefined) return {}
  const isObscured = raw.isSecret || raw.messageConfig.valueObscured
  const own = Object.entries({ ...raw.tokens, value: raw.value }).map(([name, token]) => [
    name,
    isObscured && (name === 'value' || typeof token === 'string') ? formatToken(raw, name, {}) : token,
  ])
  const all = Object.entries({ ...raw.messageConfig.tokens, ...Object.fromEntries(own) })
  return Object.fromEntries(all.filter(([, token]) => token !== undefined))
}

/** Replaces the tokens. It scans only the template, so `%min%` or `$&` in a visitor's value is never expanded. */
function interpolate(template: string, issue: RawIssue, options: MessageOptions): string {
  const pieces = splitTemplate(template)
  let message = pieces[0] as string
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index] as string
    const text = index + 1 < pieces.length ? formatToken(issue, piece, options) : undefined
    message += text === undefined ? `%${piece}` : text + pieces[++index]
  }
  return message
}

/** The cache is bounded, because a translator may return a new template each time. */
const MAX_CACHED = 2000
const splitTemplates = new Map<string, string[]>()

function splitTemplate(template: string): string[] {
  let pieces = splitTemplates.get(template)
  if (pieces === undefined) {
    pieces = template.split('%')
    if (splitTemplates.size < MAX_CACHED) splitTemplates.set(template, pieces)
  }
  return pieces
}

/** The most characters of input that one token may put in a message. */
const MAX_QUOTED = 1000

function formatToken(issue: RawIssue, name: string, options: MessageOptions): string | undefined {
  const { messageConfig, value, tokens } = issue
  const write = (token: unknown) => issue.writeToken?.(token, options) ?? formatValue(token)
  if (name === 'value') return obscure(truncate(write(value), MAX_QUOTED), issue)
  if (tokens && Object.hasOwn(tokens, name)) {
    const token = tokens[name]
    const quotesValue = typeof token === 'string' && typeof value === 'string' && value.includes(token)
    return quotesValue ? obscure(truncate(token, MAX_QUOTED), issue) : truncate(write(token), MAX_QUOTED)
  }
  return messageConfig.tokens && Object.hasOwn(messageConfig.tokens, name)
    ? write(messageConfig.tokens[name])
    : undefined
}

function obscure(text: string, { isSecret, messageConfig }: RawIssue): string {
  return isSecret || messageConfig.valueObscured ? '*'.repeat(countCodePoints(text)) : text
}

function formatValue(value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'object') return typeof value === 'function' ? '' : String(value)
  if (value instanceof File) return value.name
  try {
    if (Array.isArray(value)) return value.map(formatValue).join(', ')
    if (value instanceof Date) return value.toISOString()
    return value instanceof RegExp || value instanceof URL ? String(value) : (JSON.stringify(value) ?? '')
  } catch {
    // Circular objects, very deep objects and invalid dates cannot be printed.
    return '…'
  }
}

function shorten(message: string, limit: number | undefined): string {
  if (limit === undefined || message.length <= limit) return message
  const characters = Array.from(message.slice(0, 2 * limit + 1))
  if (characters.length <= limit) return message
  return `${characters.slice(0, Math.max(0, limit - 3)).join('')}...`.slice(0, limit < 3 ? limit : undefined)
}
