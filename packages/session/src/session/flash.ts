import { flashField, isFlashField, keyOf } from './field-names.ts'
import type { Fields } from './fields.ts'

export function addFlash(fields: Fields, type: string, message: unknown): void {
  fields.set(flashField(type, fields.names().filter(isFlashField)), message)
}

/** Removes and returns the messages of one type, oldest first. */
export function takeFlash(fields: Fields, type: string): unknown[] {
  const names = flashFieldsOf(fields).filter((name) => keyOf(name) === type)
  return names.map((name) => {
    const message = fields.get(name)
    fields.set(name, undefined)
    return message
  })
}

export function takeAllFlash(fields: Fields): Record<string, unknown[]> {
  const types = new Set(flashFieldsOf(fields).map(keyOf))
  return Object.fromEntries([...types].map((type) => [type, takeFlash(fields, type)]))
}

function flashFieldsOf(fields: Fields): string[] {
  return fields.names().filter(isFlashField).sort()
}
