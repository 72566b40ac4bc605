// The fields that a form adds to a post for its own use. The schema never sees them.
import { type FormName, isPlainObject, toArray } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'

/** An image button sends where it was clicked. */
const ACTION_FIELDS = ['_action', '_action.x', '_action.y']
/** These may come from any form, so a schema that has a member of such a name keeps it. */
const BUTTON_FIELDS = ['_refresh', '_controls', '_live']
/** These are ours only beside `_form`, because an app may have a `_token` of its own. */
export const JOURNEY_FIELDS = ['_form', '_seen', '_token', '_kept', '_leave', '_discard']
const OWN_FIELDS = new Set([...ACTION_FIELDS, ...BUTTON_FIELDS, ...JOURNEY_FIELDS, '_rows'])

export const isOwnField = (name: string) => OWN_FIELDS.has(name)

/** The value of the hidden field `_form`. Unlike `_action`, it is not overruled by a button. */
export function formatFormName({ name, key }: FormName): string {
  return `${name.length}:${name}:${encodeKey(key)}`
}

/** A browser would change the line breaks in a hidden field. */
const encodeKey = (key: string) => Buffer.from(key).toString('base64url')

/** The form that a post came from, if that form has a key, a record or a token. */
export function findFormName(body: unknown): FormName | undefined {
  const text = readOwnField(body, '_form')
  const [start, length] = /^(\d{1,4}):/.exec(text ?? '') ?? []
  if (text === undefined || start === undefined) return undefined
  const end = start.length + Number(length)
  if (text[end] !== ':') return undefined
  return { name: text.slice(start.length, end), key: Buffer.from(text.slice(end + 1), 'base64url').toString() }
}

export function readOwnField(body: unknown, name: string): string | undefined {
  return listOwnField(body, name).at(-1)
}

export function listOwnField(body: unknown, name: string): string[] {
  const sent = isPlainObject(body) ? body[name] : undefined
  return sent === undefined ? [] : toArray(sent).filter((each) => typeof each === 'string')
}

/** The field `_live` is a list in JSON, whose meaning depends on the kind of request. */
export function readLiveField(body: unknown): unknown[] {
  const text = readOwnField(body, '_live')
  try {
    const sent: unknown = text && JSON.parse(text)
    return Array.isArray(sent) ? sent : []
  } catch {
    return []
  }
}

export function dropOwnFields(root: Field, body: unknown): unknown {
  if (!isPlainObject(body)) return body
  const isMember = (name: string) => root instanceof GroupField && root.members.has(name)
  const names = [
    ...ACTION_FIELDS.filter((name) => name in body),
    ...BUTTON_FIELDS.filter((name) => name in body && !isMember(name)),
    ...(findFormName(body) ? JOURNEY_FIELDS : []),
  ]
  return names.length === 0 ? body : Object.fromEntries(Object.entries(body).filter(([name]) => !names.includes(name)))
}

/** For the values of hidden fields, which would be several times as long as escaped JSON. */
export function pack(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url')
}

/** Returns `undefined` for text that `pack()` has not written. */
export function unpack(text: string): unknown {
  try {
    return JSON.parse(Buffer.from(text, 'base64url').toString())
  } catch {
    return undefined
  }
}
