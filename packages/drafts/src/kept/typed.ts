// What of a post may be stored as a draft.
import { isPlainObject, parseFieldName } from '@pagewright/core'
import { isOwnField, mayBePassword, readPrinted } from '@pagewright/forms/internal'

type Body = Record<string, unknown>

/** The form needs these again to merge the draft with its record. */
const CARRIED = ['_form', '_seen', '_controls']

/** The post without its passwords and files. A form says which of its fields are secret, and others may be by their names. */
export function pickTyped(body: Body): Body {
  const { secrets } = readPrinted(body)
  const isSecret = (name: string) =>
    secrets.includes(name) || parseFieldName(name).some((step) => secrets.includes(step) || mayBePassword(step))

  function pick(raw: unknown): unknown {
    if (Array.isArray(raw)) return raw.map((each) => pick(each) ?? '')
    if (!isPlainObject(raw)) return typeof raw === 'object' ? undefined : raw
    return Object.fromEntries(
      Object.entries(raw).flatMap(([name, each]) => (isSecret(name) ? [] : [[name, pick(each)]])),
    )
  }
  return pick(
    Object.fromEntries(Object.entries(body).filter(([name]) => !isOwnField(name) || CARRIED.includes(name))),
  ) as Body
}

/** Each text that is not blank, with the name of its field. */
export function listTexts(raw: unknown, name = ''): [name: string, text: string][] {
  if (typeof raw === 'string') return raw.trim() === '' ? [] : [[name, raw]]
  if (!Array.isArray(raw) && !isPlainObject(raw)) return []
  return Object.entries(raw).flatMap(([key, each]) => {
    if (name === '' && key.startsWith('_')) return []
    return listTexts(each, name === '' ? key : `${name}[${key}]`)
  })
}

/** Whether a post has text that is worth copying. A control that the form did not write itself is taken to hold text. */
export function hasTypedText(body: Body): boolean {
  const { untyped = [] } = readPrinted(body)
  return listTexts(pickTyped(body)).some(([name]) => !untyped.includes(parseFieldName(name)[0] ?? ''))
}
