import { isMarkup, isPlainObject } from '@pagewright/core'
import { describeValue, ResultError } from '../errors.ts'

const FIELDS = ['event', 'id', 'retry', 'data']

/** Writes what the source of `sse()` has yielded as one event of a `text/event-stream`. */
export async function formatEvent(given: unknown): Promise<string> {
  const event = typeof given === 'string' || isMarkup(given) ? { data: given } : given
  const unknown = isPlainObject(event) ? Object.keys(event).find((key) => !FIELDS.includes(key)) : undefined
  if (!isPlainObject(event) || unknown !== undefined) {
    const what = unknown === undefined ? describeValue(event) : `an event with "${unknown}"`
    throw new ResultError('The source of sse()', what, 'Yield text, or { data, event, id, retry }.')
  }

  const data = await event.data
  let text = ''
  for (const name of ['event', 'id', 'retry']) {
    if (event[name] === undefined || event[name] === null) continue
    const value = String(event[name])
    // A line break would start a field of the visitor's choosing.
    if (/[\r\n\0]/.test(value))
      throw new ResultError('The source of sse()', `an ${name} with a line break`, 'Remove it.')
    text += `${name}: ${value}\n`
  }
  // A browser ignores an event that has no data at all.
  if (data === undefined) return `${text}${text.startsWith('event:') ? 'data:\n' : ''}\n`
  const content =
    typeof data === 'string' || isMarkup(data) || Buffer.isBuffer(data) ? String(data) : JSON.stringify(data)
  return `${text}data: ${content.replace(/\r\n|[\r\n]/g, '\ndata: ')}\n\n`
}
