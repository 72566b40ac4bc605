import type { Failure } from '../core/failure.ts'
import type { Issue } from '../core/standard.ts'
import { countCodePoints } from '../core/values.ts'
import type { MessageOptions } from './options.ts'
import { translate } from './translate.ts'

export function issueOf(failure: Failure, options: MessageOptions): Issue {
  const template = translate(failure.voice, failure.code, options)
  const message = failure.voice.tokens ? filledIn(template, failure) : template
  return { code: failure.code, message: shorten(message, options.messageLength), path: failure.path }
}

/** One pass over the template alone: neither `%min%` nor `$&` in a value is ever expanded. */
function filledIn(template: string, failure: Failure): string {
  let message = ''
  let done = 0
  for (let open = template.indexOf('%'); open >= 0; ) {
    const close = template.indexOf('%', open + 1)
    const text = close < 0 ? undefined : tokenText(failure, template.slice(open + 1, close))
    if (text !== undefined) {
      message += template.slice(done, open) + text
      done = close + 1
    }
    open = text === undefined ? close : template.indexOf('%', done)
  }
  return message + template.slice(done)
}

function tokenText({ voice, value, tokens = {}, isSecret }: Failure, name: string): string | undefined {
  const hide = (text: string) => (isSecret || voice.valueObscured ? '*'.repeat(countCodePoints(text)) : text)
  if (name === 'value') return hide(textOf(value))
  if (Object.hasOwn(tokens, name)) {
    const token = tokens[name]
    const quotesValue = typeof token === 'string' && typeof value === 'string' && value.includes(token)
    return quotesValue ? hide(token) : textOf(token)
  }
  return voice.tokens && Object.hasOwn(voice.tokens, name) ? textOf(voice.tokens[name]) : undefined
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'object') return typeof value === 'function' ? '' : String(value)
  if (value instanceof File) return value.name
  try {
    if (Array.isArray(value)) return value.map(textOf).join(', ')
    if (value instanceof Date) return value.toISOString()
    return value instanceof RegExp || value instanceof URL ? String(value) : (JSON.stringify(value) ?? '')
  } catch {
    // Cycles, deep nesting and invalid dates have no text.
    return '…'
  }
}

function shorten(message: string, limit: number | undefined): string {
  if (limit === undefined || message.length <= limit) return message
  const characters = Array.from(message.slice(0, 2 * limit + 1))
  if (characters.length <= limit) return message
  return `${characters.slice(0, Math.max(0, limit - 3)).join('')}...`.slice(0, limit < 3 ? limit : undefined)
}
