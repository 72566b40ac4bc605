import { isPlainObject } from '@pagewright/core'
import { type Constraint, type Draft, listBeforeChange, tighten } from './constraints.ts'
import { ContainerField } from './container.ts'
import type { Description, Modifiers } from './description.ts'
import { type Field, type Reading, Usage } from './field.ts'
import { CONTROLS, type Kind } from './kind.ts'

/** `getItem` is a function, because a schema may contain itself. */
export interface ListDescription extends Modifiers {
  readonly kind: 'list'
  readonly getItem: () => Description
  readonly isSet?: boolean
  readonly minItems?: number | undefined
  readonly maxItems?: number | undefined
}

declare module './description.ts' {
  interface Descriptions {
    list: ListDescription
  }
}

export interface Entry {
  /** The index under which the entry was sent, so that an issue finds its control again. */
  readonly index: number
  readonly raw: unknown
}

/** A parser makes an object of a list whose indexes have gaps, as after a row is removed in the browser. */
export function hasGaps(raw: unknown): raw is Record<string, unknown> {
  const keys = isPlainObject(raw) ? Object.keys(raw) : []
  return keys.length > 0 && keys.every((key) => /^\d{1,15}$/.test(key))
}

/** The entries of a list as they were sent. A browser sends a list of one as that one value, and an empty list not at all. */
export function listEntries(raw: unknown): Entry[] {
  if (Array.isArray(raw)) return [...raw].map((entry, index) => ({ index, raw: entry }))
  if (hasGaps(raw)) return Object.keys(raw).map((key) => ({ index: Number(key), raw: raw[key] }))
  return raw === undefined || raw === null ? [] : [{ index: 0, raw }]
}

export class ListField extends ContainerField<ListDescription> {
  static readonly kind: Kind<ListDescription> = {
    name: 'list',
    control: 'rows',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    samples: { texts: ['1', '20'], values: [['1'], ['20']] },
    constrain,
    mapChildren: (description, map) => ({ ...description, getItem: () => map(description.getItem()) }),
  }

  #item: Field | undefined

  get item(): Field {
    this.#item ??= this.createChild(this.description.getItem())
    return this.#item
  }

  /** Whether the whole list is one select, file input or group of checkboxes, and not a row for each entry. */
  get hasOneControl(): boolean {
    return CONTROLS[this.item.kind.control].holdsList
  }

  /** The entries without the spare rows that were left alone. */
  listUsedEntries(raw: unknown, isPost: boolean): Entry[] {
    const { item } = this
    return listEntries(raw).filter((entry) => !item.isUnused(entry.raw, isPost))
  }

  protected override convert(raw: unknown, reading: Reading): unknown {
    const { isSet, isOptional, isNullable, getDefault } = this.description
    const values = this.listUsedEntries(raw, true).map((entry, index) => {
      reading.path.push(index)
      const value = this.item.read(entry.raw, reading)
      reading.path.pop()
      return value
    })
    if (values.length === 0 && !(Array.isArray(raw) && raw.length === 0)) {
      if (reading.isQuery && isOptional && raw === undefined) return undefined
      if (isNullable) return null
      // A list with a default is given as empty, because the visitor has unticked what the form showed ticked.
      if (isOptional && getDefault === undefined) return undefined
    }
    return isSet ? new Set(values) : values
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    if (listEntries(raw).every((entry) => this.item.isUnused(entry.raw, isPost))) {
      return this.isRequired && this.description.minItems ? Usage.MISSING : Usage.BLANK
    }
    return isPost && this.holdsPreset(raw) ? Usage.PRESET : Usage.FILLED
  }

  /** Checkboxes are sent in the order of the page, which need not be that of the value. */
  override matches(raw: unknown, value: unknown): boolean {
    const used = this.listUsedEntries(raw, true)
    const items = Array.isArray(value) || value instanceof Set ? [...value] : []
    return (
      used.length === items.length && items.every((each) => used.some((entry) => this.item.matches(entry.raw, each)))
    )
  }

  override findChild(key: string): Field | undefined {
    return /^\d+$/.test(key) ? this.item : undefined
  }

  override listChildren(): Field[] {
    return [this.item]
  }
}

function constrain(description: ListDescription, constraints: readonly Constraint[]): ListDescription {
  const list: Draft<ListDescription> = { ...description }
  for (const constraint of listBeforeChange(description, constraints)) {
    if (constraint.is === 'required') list.minItems = tighten(Math.max, list.minItems, 1)
    if (constraint.is === 'minItems') list.minItems = tighten(Math.max, list.minItems, constraint.value)
    if (constraint.is === 'maxItems') list.maxItems = tighten(Math.min, list.maxItems, constraint.value)
  }
  return list
}
