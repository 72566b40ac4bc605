import { isObject } from '@pagewright/core'
import { ContainerField } from './container.ts'
import { type Description, type Modifiers, UNKNOWN } from './description.ts'
import { type Field, isBlankText, type Reading, Usage } from './field.ts'
import { CONTROLS, type Kind } from './kind.ts'
import { markPasswords } from './password-names.ts'

/** The parts are functions, because a schema may contain itself. */
export interface GroupDescription extends Modifiers {
  readonly kind: 'group'
  readonly getMembers: () => Readonly<Record<string, Description>>
  /** Describes the values under all other keys, as in a record. */
  readonly getRest?: (() => Description) | undefined
  /** The schema takes an array, whose indexes are the members' names. */
  readonly isTuple?: boolean
  /** For a schema that takes a `Map`: describes its keys. */
  readonly getMapKey?: () => Description
}

declare module './description.ts' {
  interface Descriptions {
    group: GroupDescription
  }
}

type Members = Record<string, unknown>

/** An array counts too, because a body parser turns a record with the keys 0, 1, 2 into an array. */
function hasMembers(raw: unknown): raw is Members {
  return isObject(raw) && !(raw instanceof Blob) && !(raw instanceof Map) && !(raw instanceof Date)
}

/** A field named `constructor` must not find the one that every object inherits. */
export function getMember(raw: unknown, name: string): unknown {
  return hasMembers(raw) && Object.hasOwn(raw, name) ? raw[name] : undefined
}

/** An object with named members, a record, a map or a tuple. In a form each is `name[key]`. */
export class GroupField extends ContainerField<GroupDescription> {
  static readonly kind: Kind<GroupDescription> = {
    name: 'group',
    control: 'group',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    samples: undefined,
    constrain: (description) => description,
    mapChildren(description, map) {
      const { getMembers, getRest } = description
      const listMembers = () => Object.entries(getMembers()).map(([key, member]) => [key, map(member)])
      return {
        ...description,
        getMembers: () => Object.fromEntries(listMembers()),
        getRest: getRest && (() => map(getRest())),
      }
    },
  }

  #members: Map<string, Field> | undefined
  #rest: Field | undefined

  get members(): ReadonlyMap<string, Field> {
    this.#members ??= new Map(
      markPasswords(this.description.getMembers()).map(([name, member]) => [name, this.createChild(member)]),
    )
    return this.#members
  }

  /** The field for any other key. It is optional, because a blank entry of a record is left out. */
  get rest(): Field | undefined {
    const { getRest } = this.description
    this.#rest ??= getRest && this.createChild({ ...getRest(), isOptional: true, needsKey: false })
    return this.#rest
  }

  /** Whether the schema is to get no value for this group, because it is optional and the visitor left it alone. */
  isLeftOut(raw: unknown, isPost: boolean): boolean {
    if (this.isRequired || !this.isUnused(raw, isPost)) return false
    // If the group were left out, its default would tick again the boxes that the visitor has just unticked.
    const { getDefault, isNullable } = this.description
    return !isPost || !getDefault || isNullable === true || !this.#canBeUnticked()
  }

  /** Whether sending nothing can be a whole answer, as it is for a group of checkboxes. */
  #canBeUnticked(): boolean {
    const hasTicks = this.listChildren().some(({ kind }) => CONTROLS[kind.control].canBeUnticked)
    return hasTicks && !this.hasRequiredMember
  }

  protected override convert(raw: unknown, reading: Reading): unknown {
    const { isTuple, getMapKey } = this.description
    const sent = isTuple && !hasMembers(raw) && !isBlankText(raw) ? [raw] : raw
    if (!hasMembers(sent) && !isBlankText(sent)) return raw
    if (this.isLeftOut(sent, !reading.isQuery)) return this.readBlank(reading.isQuery ? raw : '', reading)

    const entries = this.#readMembers(sent, reading)
    if (isTuple) return entries.every(([key]) => /^\d+$/.test(key)) ? toTuple(entries, this.members.size) : raw
    if (getMapKey === undefined) return Object.fromEntries(entries)
    const keyField = this.createChild(getMapKey())
    return new Map(entries.map(([key, value]) => [keyField.parse(key) ?? key, value]))
  }

  #readMembers(raw: unknown, reading: Reading): [string, unknown][] {
    const entries: [string, unknown][] = []
    const add = (name: string, field: Field) => {
      reading.path.push(name)
      const value = field.read(getMember(raw, name), reading)
      reading.path.pop()
      const { isOptional, needsKey } = field.description
      // A required member gets its key, so that the message comes from the member's own schema.
      if (value !== undefined || !isOptional || needsKey) entries.push([name, value])
    }

    for (const [name, field] of this.members) add(name, field)
    // Keys that the schema does not know are passed on, for it to drop, keep or refuse.
    const rest = this.rest ?? this.createChild(UNKNOWN)
    for (const name of hasMembers(raw) ? Object.keys(raw) : []) if (!this.members.has(name)) add(name, rest)
    return entries
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    const usage = this.#measureMembers(raw, isPost)
    if (usage >= Usage.FILLED) return isPost && this.holdsPreset(raw) ? Usage.PRESET : usage
    // An optional group that is left blank does not make the group around it incomplete.
    return !this.isRequired && usage !== Usage.PRESET ? Usage.BLANK : usage
  }

  override matches(raw: unknown, value: unknown): boolean {
    if (!isObject(value)) return this.isUnused(raw, true)
    const names = new Set([...this.members.keys(), ...(this.rest && hasMembers(raw) ? Object.keys(raw) : [])])
    return [...names].every((name) => {
      const field = this.findChild(name) as Field
      return field.matches(getMember(raw, name), value[name] === undefined ? field.getPreset() : value[name])
    })
  }

  #measureMembers(raw: unknown, isPost: boolean): number {
    if (!hasMembers(raw) && !isBlankText(raw)) return Usage.FILLED
    let usage: number = Usage.BLANK
    for (const [name, field] of this.members) {
      const member = getMember(raw, name)
      // Skipping what is optional and absent also ends the descent into a schema that contains itself.
      if (member !== undefined || field.isRequired) usage |= field.measureUsage(member, isPost)
      if (usage >= Usage.FILLED) return usage
    }
    const { rest } = this
    for (const name of rest && hasMembers(raw) ? Object.keys(raw) : []) {
      if (!this.members.has(name) && !rest?.isUnused(getMember(raw, name), isPost)) return Usage.FILLED
    }
    return usage
  }

  /** Whether the group has a required field. A row in which that field is blank is known to be a spare row. */
  get hasRequiredMember(): boolean {
    return (this.#measureMembers(undefined, true) & Usage.MISSING) !== 0
  }

  override findChild(key: string): Field | undefined {
    return this.members.get(key) ?? this.rest
  }

  override listChildren(): Field[] {
    return [...this.members.values(), ...(this.rest ? [this.rest] : [])]
  }
}

/** The named positions keep their places, and any further entries follow them. */
function toTuple(entries: [string, unknown][], size: number): unknown[] {
  const tuple: unknown[] = []
  for (const [key, value] of entries) tuple[Number(key) < size ? Number(key) : Math.max(size, tuple.length)] = value
  return Array.from(tuple)
}
