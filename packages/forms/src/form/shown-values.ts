import { formatFieldName } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { GroupField, getMember } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { normalizeLineBreaks } from '../formats/stored.ts'
import type { Printed } from '../read/printed.ts'
import type { Submission } from '../read/submission.ts'
import { getRowId } from '../record/fingerprint.ts'
import { findShape } from '../record/shape.ts'
import { getStoredChild, toInput } from '../record/stored-input.ts'
import type { Option } from './choices.ts'
import type { Control } from './control.ts'
import { hashChoices } from './print-log.ts'
import type { ShownFiles } from './shown-files.ts'

/** The list that a button has just added a row to, or removed one from. */
export interface ChangedList {
  readonly key: string
  readonly count: number
  readonly newRow?: readonly string[]
}

/** What the controls of a form show: the post that failed, else the app's values, else the defaults of the schema. */
export class ShownValues {
  /** The post or the draft that is shown. */
  submission: Submission | undefined
  changedList: ChangedList | undefined
  /** What that post says of the page that it came from. */
  printed: Printed | undefined
  /** Whether that post only asks for the form again, with other choices. */
  isRefresh = false
  /** Whether `submission` is a query string, in which a field that is missing or blank takes its default. */
  isQuery = false
  /** Whether the stored rows may have moved since that page was shown, so that only their ids find them. */
  findsRowsById = false
  /** It is `undefined` until a post with a file is shown. */
  files: ShownFiles | undefined
  /** By the key of a control, the posted choices that it no longer offers. */
  #withdrawn: Map<string, Set<string>> | undefined
  #stored: object | undefined
  /** For each stored list, the index of each row by its id. */
  #rowIndexes: Map<unknown, Map<string, number>> | undefined
  readonly #setEntries = new Map<Set<unknown>, unknown[]>()

  /** Whether the form edits something that exists. */
  get isEditing(): boolean {
    return this.#stored !== undefined
  }

  setStored(values: object | null | undefined): void {
    this.#stored = values ?? undefined
    this.#setEntries.clear()
  }

  /** Whether a control is in the row that has just been added, which shows what a spare row does on a GET. */
  isInNewRow({ path }: Control): boolean {
    return this.changedList?.newRow?.every((step, depth) => step === path[depth]) ?? false
  }

  /** Whether the control was on the page that was posted. */
  wasPosted(control: Control): boolean {
    if (this.isQuery) return (this.findPosted(control) ?? '') !== ''
    return this.submission !== undefined && !this.isInNewRow(control)
  }

  /** What was sent for a control. */
  findPosted({ path, chain }: Control): unknown {
    let raw = this.submission?.input
    for (let depth = 0; depth < path.length; depth++)
      raw = getPostedChild(chain[depth] as Field, raw, path[depth] as string)
    return raw
  }

  /** What a control shows before any post, as input of the schema. */
  findStored(control: Control): unknown {
    const { path, chain } = control
    const newDepth = this.isInNewRow(control) ? (this.changedList?.newRow?.length ?? 0) - 1 : undefined
    let raw = this.submission?.input
    let value = this.#withPreset(chain[0] as Field, this.#stored, true)
    let showsPresets = true
    for (const [depth, step] of path.entries()) {
      const parent = chain[depth] as Field
      const field = chain[depth + 1] as Field
      let key = step
      if (this.submission && parent instanceof ListField && newDepth === undefined) {
        // The visitor may have removed rows, and what was stored in those must not show in the ones that moved up.
        if (getPostedChild(parent, raw, step) === undefined) return undefined
        const byId = this.findsRowsById
          ? this.#findRowById(parent, value, getPostedChild(parent, raw, step))
          : undefined
        key = String(byId ?? this.submission.sentIndexes.get(raw)?.[Number(step)] ?? step)
      }
      raw = getPostedChild(parent, raw, step)
      const stored = depth === newDepth ? undefined : this.#getStoredChild(value, key)
      const isSpare = this.isEditing && (stored === undefined || stored === null) && parent instanceof ListField
      value = this.#withPreset(field, stored, showsPresets && !isSpare)

      // If a group that is not stored showed its defaults, the next post would create it. That cannot happen to a group
      // with a required member, whose blank shows that the group is unused.
      const isAbsent = (value === undefined || value === null) && (parent instanceof ListField || !field.isRequired)
      if (this.isEditing && isAbsent && !(field instanceof GroupField && field.hasRequiredMember)) showsPresets = false
    }
    return value
  }

  /** The texts that were sent for a control. Files and groups have none. */
  listPosted(control: Control): string[] {
    const raw = this.findPosted(control)
    const withdrawn = this.#withdrawn?.get(control.key)
    if (typeof raw === 'string' && withdrawn === undefined) return [normalizeLineBreaks(raw)]
    const sent: unknown[] = Array.isArray(raw) ? raw : [raw]
    return sent
      .filter((each) => each !== undefined && typeof each !== 'object')
      .map((each) => normalizeLineBreaks(String(each)))
      .filter((text) => !withdrawn?.has(text))
  }

  /**
   * Forgets what was posted for a control whose choices have changed, unless it is among the new ones: the state of the
   * country that was chosen before. Returns whether the control has lost a value in that way.
   */
  withdrawOldChoices(control: Control, options: readonly Option[]): boolean {
    const { key, path, item } = control
    if (!this.wasPosted(control) || !(this.isRefresh || this.printed?.choices)) return false
    const before = this.printed?.choices?.[formatFieldName(this.submission?.renumber(path, 'sent') ?? path)]
    if (before === undefined ? !this.isRefresh : before === hashChoices(options)) return false

    // If the choices before are not known, a stored value may never have been among them.
    const stored = before === undefined ? this.listStored(control, undefined) : []
    const offered = new Set([...options.map(({ value }) => value), ...stored].map((text) => item.toChoiceKey(text)))
    const old = this.listPosted(control).filter((text) => text !== '' && !offered.has(item.toChoiceKey(text)))
    this.#withdrawn ??= new Map()
    if (old.length > 0) this.#withdrawn.set(key, new Set(old))
    return this.#withdrawn.has(key)
  }

  /** The texts of what is stored for a control, written for an input of this type. */
  listStored(control: Control, type: unknown): string[] {
    const { field, item } = control
    const values = field.listValues(this.findStored(control))
    return values.flatMap((value) => item.format(item === field ? value : item.encode(value), type) ?? [])
  }

  countRows(control: Control): number {
    const rows = this.wasPosted(control) ? this.findPosted(control) : this.findStored(control)
    if (rows === undefined || rows === null) return 0
    return Array.isArray(rows) ? rows.length : rows instanceof Set ? rows.size : 1
  }

  /** The index of the stored row that has the id of a posted one, or -1. It is `undefined` if the rows have no ids. */
  #findRowById(list: ListField, stored: unknown, posted: unknown): number | undefined {
    if (!Array.isArray(stored) || findShape(list, '') !== 'rows') return undefined
    const idField = list.item.findChild('id') as Field
    const getId = (row: unknown) => getRowId(list, { id: toInput(idField, getStoredChild(row, 'id'), 'id') })
    this.#rowIndexes ??= new Map()
    const indexes = this.#rowIndexes.get(stored) ?? new Map(stored.map((row, index) => [getId(row), index]))
    this.#rowIndexes.set(stored, indexes)
    return indexes.has('') ? undefined : (indexes.get(getRowId(list, posted)) ?? -1)
  }

  #withPreset(field: Field, stored: unknown, showsPreset: boolean): unknown {
    const isMissing = stored === undefined || (stored === null && !field.description.isNullable)
    return field.encode(isMissing && showsPreset ? field.getPreset() : stored)
  }

  #getStoredChild(parent: unknown, key: string): unknown {
    if (!(parent instanceof Set)) return getStoredChild(parent, key)
    if (!this.#setEntries.has(parent)) this.#setEntries.set(parent, [...parent])
    return this.#setEntries.get(parent)?.[Number(key)]
  }
}

function getPostedChild(parent: Field, raw: unknown, key: string): unknown {
  // A list of one may have been sent as that one value.
  if (parent instanceof ListField && !Array.isArray(raw)) return key === '0' ? raw : undefined
  return getMember(raw, key)
}
