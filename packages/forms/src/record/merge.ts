// Merges a post with the record as it is stored now. Both are in the form that a browser sends, so the result can be
// checked and shown like any other post.
import { isPlainObject } from '@pagewright/core'
import { BooleanField } from '../fields/boolean.ts'
import { ChoiceField } from '../fields/choice.ts'
import { type Field, isBlankText, type Path } from '../fields/field.ts'
import { getMember } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { toPattern } from '../read/printed.ts'
import type { Conflict } from './conflicts.ts'
import { hashValue, hasRowIds, toCanonical } from './fingerprint.ts'
import { mergeConditions } from './merge-conditions.ts'
import { mergeRows } from './merge-rows.ts'
import { findShape, listNames } from './shape.ts'
import type { Merger, Versions } from './versions.ts'

export class Merge implements Merger {
  readonly conflicts: Conflict[] = []
  /** The names at the top of the form under which the visitor has changed something. */
  readonly changed = new Set<string>()
  readonly #ticks: readonly string[] | undefined

  /** `ticks` is that of `Printed`. */
  constructor(ticks: readonly string[] | undefined) {
    this.#ticks = ticks
  }

  merge(field: Field, versions: Versions, path: Path): unknown {
    const { posted, stored, seen } = versions
    const name = getName(path)
    const shape = findShape(field, name)
    if (shape === 'group') return this.#mergeGroup(field, versions, path)
    if (shape === 'unshown') {
      if (toCanonical(field, posted, name) !== '') this.noteChange(path)
      return posted
    }
    if (posted === undefined && !this.#isClearedByAbsence(field, path)) return stored
    const hasIds = field instanceof ListField && typeof seen !== 'string' && hasRowIds(field, stored, name)
    return hasIds ? mergeRows(this, field, versions, path) : this.#mergeValue(field, versions, path)
  }

  noteChange([name = '']: Path): void {
    this.changed.add(String(name))
  }

  createTrial(): Merge {
    return new Merge(this.#ticks)
  }

  #mergeGroup(field: Field, { posted, stored, seen }: Versions, path: Path): unknown {
    if (posted === undefined && stored === undefined) return undefined
    // The schema has to see input of the wrong type, in order to refuse it.
    if (!isBlankText(posted) && !isPlainObject(posted) && !Array.isArray(posted)) return posted
    // An optional group that was not stored shows its defaults, which are no change.
    if (seen === undefined && !field.isRequired && field.isUnused(posted, true)) return stored ?? posted

    const merged = new Map(isBlankText(posted) ? [] : Object.entries(posted as object))
    for (const name of listNames(field, posted, stored)) {
      const member = { posted: getMember(posted, name), stored: getMember(stored, name), seen: getMember(seen, name) }
      const value = this.merge(field.findChild(name) as Field, member, [...path, name])
      if (value === undefined) merged.delete(name)
      else merged.set(name, value)
    }
    this.conflicts.push(...mergeConditions(field, merged, { posted, stored, seen }, path))
    return Object.fromEntries(merged)
  }

  #mergeValue(field: Field, { posted, stored, seen }: Versions, path: Path): unknown {
    const name = getName(path)
    const [mine, theirs] = [hashValue(field, posted, name), hashValue(field, stored, name)]
    // A checkbox shows "unknown" as unticked.
    const isLeftAlone = mine === seen || (posted === undefined && seen === hashValue(field, '', name))
    if (isLeftAlone) return theirs === seen && posted !== undefined ? posted : stored
    this.noteChange(path)
    if (theirs !== seen && theirs !== mine) this.conflicts.push({ kind: 'changed', path, field, stored })
    return posted
  }

  /** A name that is missing from a post is an unticked box or an emptied list, or else a control that is disabled or not there. */
  #isClearedByAbsence(field: Field, path: Path): boolean {
    return this.#ticks ? this.#ticks.includes(toPattern(path)) : isUsuallyTicked(field)
  }
}

export function isUsuallyTicked(field: Field): boolean {
  if (field instanceof ChoiceField) return field.description.choices.length === 1
  return field instanceof BooleanField || field instanceof ListField
}

const getName = (path: Path) => String(path.at(-1) ?? '')
