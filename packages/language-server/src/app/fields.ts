// The names of a form's fields, kept after the process that has the schema has ended.
import type { PageInspection } from '@pagewright/core'

export interface FieldOutline {
  /** Set if any name may follow, or if the names are not known. */
  readonly isOpen?: boolean
  readonly members: ReadonlyMap<string, FieldOutline>
  /** For a list. */
  readonly row?: FieldOutline
}

/** A schema may contain itself, so the outline ends after this many steps, or this many fields. */
const MAX_DEPTH = 6
const MAX_FIELDS = 2000
/** A name that no schema has. Asking for it lists the names that it does have. */
const UNKNOWN = '\uFFFF'
const OPEN: FieldOutline = { isOpen: true, members: new Map() }

/** Adds a step to a name, in brackets or after a dot. */
export function joinField(name: string, step: string, separator = '['): string {
  if (name === '') return step
  return separator === '.' ? `${name}.${step}` : `${name}[${step}]`
}

export function splitField(name: string): string[] {
  return name.split(/[[\].]+/).filter(Boolean)
}

export function outlineFields(page: PageInspection, action: string): FieldOutline {
  let count = 0
  function outline(name: string, depth: number): FieldOutline {
    const nest = (step: string) => joinField(name, step)
    const names = page.suggestFields(action, nest(UNKNOWN))
    if (names === undefined || depth > MAX_DEPTH || ++count > MAX_FIELDS) return OPEN
    const members = new Map(names.map((step) => [step, outline(nest(step), depth + 1)]))
    const isList = name !== '' && page.suggestFields(action, nest('0')) === undefined
    return { members, row: isList ? outline(nest('0'), depth + 1) : undefined }
  }
  return outline('', 0)
}

/** Does for an outline what `suggestFields` of a page does. */
export function suggestFields(root: FieldOutline | undefined, name: string): string[] | undefined {
  if (root === undefined || root.members.has(name)) return undefined
  let field = root
  for (const step of splitField(name)) {
    if (field.isOpen) return undefined
    const child = field.members.get(step) ?? (/^\d+$/.test(step) ? field.row : undefined)
    if (child === undefined) return [...field.members.keys()]
    field = child
  }
  return undefined
}

/** Lists the names that can follow a complete name such as `rows[0]`, or that start a name. */
export function listFieldsAfter(page: PageInspection, action: string, name: string): string[] {
  return page.suggestFields(action, joinField(name, UNKNOWN)) ?? []
}
