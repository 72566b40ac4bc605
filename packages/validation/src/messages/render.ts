import { MAX_MESSAGE, truncate } from '@pagewright/core'
import { countCodePoints } from '../values/text.ts'
import type { Issue } from './issue.ts'
import type { MessageOptions } from './options.ts'
import type { Failure } from './raw-issue.ts'
import { translate } from './translate.ts'

export function issueOf(failure: Failure, options: MessageOptions): Issue {
  const template = translate(failure.voice, failure.code, options)
  const message = failure.voice.tokens ? filledIn(template, failure) : truncate(template, MAX_MESSAGE)
  return { code: failure.code, message: shorten(message, options.messageLength), path: failure.path }
}

/** One pass over the template alone: neither `%min%` nor `$&` in a value is ever expanded. */
function filledIn(template: string, failure: Failure): string {
  const pieces = piecesOf(template)
  let message = pieces[0] as string
  for (let index = 1; index < pieces.length; index++) {
    const piece = pieces[index] as string
    const text = index + 1 < pieces.length ? tokenText(failure, piece) : undefined
    message += text === undefined ? `%${piece}` : text + pieces[++index]
  }
  return message
}

/** A translator may give a new template each time. */
const MAX_REMEMBERED = 2000
const knownPieces = new Map<string, string[]>()

function piecesOf(template: string): string[] {
  let pieces = knownPieces.get(template)
  if (pieces === undefined) {
    pieces = template.split('%')
    if (knownPieces.size < MAX_REMEMBERED) knownPieces.set(template, pieces)
  }
  return pieces
}

/** How much of the input a token may bring into a message. */
const MAX_QUOTED = 1000

function tokenText(failure: Failure, name: string): string | undefined {
  const { voice, value, tokens } = failure
  if (name === 'value') return obscured(truncate(textOf(value), MAX_QUOTED), failure)
  if (tokens && Object.hasOwn(tokens, name)) {
    const token = tokens[name]
    const quotesValue = typeof token === 'string' && typeof value === 'string' && value.includes(token)
    return quotesValue ? obscured(truncate(token, MAX_QUOTED), failure) : truncate(textOf(token), MAX_QUOTED)
  }
  return voice.tokens && Object.hasOwn(voice.tokens, name) ? textOf(voice.tokens[name]) : undefined
}

function obscured(text: string, { isSecret, voice }: Failure): string {
  return isSecret || voice.valueObscured ? '*'.repeat(countCodePoints(text)) : text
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
