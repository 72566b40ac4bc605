import { isPlainObject } from '@pagewright/core'
import { formatStored } from '../formats/stored.ts'
import { BooleanField, parseTick } from './boolean.ts'
import { ChoiceField } from './choice.ts'
import { describeUnion } from './combine.ts'
import { ContainerField } from './container.ts'
import type { Description, Modifiers } from './description.ts'
import { type CreateField, Field, type Input, isBlankText, PLAIN_INPUT, type Reading, Usage } from './field.ts'
import { FileField } from './file.ts'
import { GroupField, getMember } from './group.ts'
import type { Kind } from './kind.ts'
import { hasGaps, ListField } from './list.ts'
import { TextField } from './text.ts'

export interface UnionDescription extends Modifiers {
  readonly kind: 'union'
  readonly branches: readonly Description[]
}

declare module './description.ts' {
  interface Descriptions {
    union: UnionDescription
  }
}

const isContainer = (field: Field) => field instanceof ContainerField

/** Hands its input to the branch that fits best. Its controls show only what all the branches agree on. */
export class UnionField extends Field<UnionDescription> {
  static readonly kind: Kind<UnionDescription> = {
    name: 'union',
    control: 'input',
    mayBeCheckbox: 'always',
    formatsUnion: false,
    samples: undefined,
    constrain: (description) => description,
    mapChildren: (description, map) => ({ ...description, branches: description.branches.map(map) }),
  }

  readonly #create: CreateField
  readonly #branches: readonly Field[]
  readonly #groups: readonly GroupField[]
  readonly #scalars: readonly Field[]
  readonly #children = new Map<string, Field | undefined>()

  constructor(description: UnionDescription, create: CreateField) {
    super(description)
    this.#create = create
    this.#branches = description.branches.map(create)
    this.#groups = this.#branches.filter((branch) => branch instanceof GroupField)
    this.#scalars = this.#branches.filter((branch) => !isContainer(branch))
  }

  override get hasSeveralTypes(): boolean {
    return true
  }

  override resolve(raw: unknown): Field {
    const list = this.#branches.find((branch) => branch instanceof ListField)
    if (raw instanceof Blob) return this.#scalars.find((branch) => branch instanceof FileField) ?? list ?? this
    const isList = Array.isArray(raw) || hasGaps(raw)
    if (list && isList) return list
    if (isPlainObject(raw) || isList || (isBlankText(raw) && this.#scalars.length === 0)) {
      return this.#chooseGroup(raw) ?? list ?? this
    }
    return (typeof raw === 'string' && (this.#chooseScalar(raw) ?? list)) || this
  }

  protected override convert(raw: unknown, reading: Reading): unknown {
    if (!this.isRequired && this.isUnused(raw, !reading.isQuery))
      return this.readBlank(raw === undefined ? raw : '', reading)
    const branch = isBlankText(raw) && this.#scalars.length > 0 ? this : this.resolve(raw)
    if (branch === this || (typeof raw === 'string' && !isContainer(branch))) return super.convert(raw, reading)
    return branch.read(branch instanceof GroupField ? this.#dropOtherBranches(raw, branch) : raw, reading)
  }

  parse(text: string): unknown {
    return this.#chooseScalar(text)?.parse(text)
  }

  /** A choice that matches wins. Next comes a text branch whose rules pass, because it needs no conversion. */
  #chooseScalar(text: string): Field | undefined {
    const scalars = this.#scalars
    return (
      scalars.find((branch) => branch instanceof ChoiceField && branch.parse(text) !== undefined) ??
      scalars.find((branch) => branch instanceof TextField && branch.accepts(text)) ??
      scalars.find((branch) => !(branch instanceof TextField) && branch.parse(text) !== undefined)
    )
  }

  /** Looks only at the direct members, so that nested unions take linear time. */
  #chooseGroup(raw: unknown): GroupField | undefined {
    let best: GroupField | undefined
    let bestScore = Number.NEGATIVE_INFINITY
    for (const group of this.#groups) {
      let score = 0
      for (const [name, member] of group.members) score += rateMember(member, getMember(raw, name))
      if (score > bestScore) [best, bestScore] = [group, score]
    }
    return best
  }

  /** A form shows the controls of every branch, and a strict schema would refuse those of the others. */
  #dropOtherBranches(raw: unknown, branch: GroupField): unknown {
    if (!isPlainObject(raw)) return raw
    const isOfOther = (name: string) => !branch.findChild(name) && this.#groups.some(({ members }) => members.has(name))
    return Object.fromEntries(Object.entries(raw).filter(([name]) => !isOfOther(name)))
  }

  format(value: unknown, type: unknown): string | undefined {
    const [first] = this.#scalars
    const isUniform = first && this.#scalars.every(({ description }) => description.kind === first.description.kind)
    return isUniform && first.kind.formatsUnion ? first.format(value, type) : formatStored(value, type)
  }

  chooseInput(text: string): Input {
    const types = new Set(this.#scalars.map((branch) => branch.chooseInput(text).type))
    const [type] = types
    if (types.size !== 1 || type === undefined) return PLAIN_INPUT
    return { type, constraints: type === 'number' ? { step: 'any' } : {} }
  }

  override measureUsage(raw: unknown, isPost: boolean): number {
    const branch = raw === undefined ? this : this.resolve(raw)
    if (!isContainer(branch)) return super.measureUsage(raw, isPost)
    if (isPost && this.holdsPreset(raw)) return Usage.PRESET
    const usage = branch.measureUsage(raw, isPost)
    return !this.isRequired && usage < Usage.FILLED && usage !== Usage.PRESET ? Usage.BLANK : usage
  }

  override matches(raw: unknown, value: unknown): boolean {
    const branch = raw === undefined ? this : this.resolve(raw)
    return isContainer(branch) ? branch.matches(raw, value) : super.matches(raw, value)
  }

  override findChild(key: string): Field | undefined {
    // Keys that no branch names share two cache entries, so that visitors cannot make the cache grow.
    const cacheKey = this.#groups.some(({ members }) => members.has(key)) ? key : /^\d+$/.test(key) ? '[0]' : '[]'
    if (!this.#children.has(cacheKey)) {
      const found = this.#branches.flatMap((branch) => branch.findChild(key)?.description ?? [])
      // While another branch is chosen, the schema ignores this control, whatever it holds.
      const modifiers = found.length < this.#branches.length ? { isOptional: true, isUnchecked: true } : {}
      this.#children.set(
        cacheKey,
        found.length > 0 ? this.#create({ ...describeUnion(found), ...modifiers }) : undefined,
      )
    }
    return this.#children.get(cacheKey)
  }

  override listChildren(): Field[] {
    return [...this.#branches]
  }
}

/** A discriminator that does not match rules a branch out. Otherwise each member that fits counts for the branch. */
function rateMember(member: Field, raw: unknown): number {
  const RULED_OUT = -1e6
  if (member instanceof BooleanField) {
    const { only } = member.description
    if (only !== undefined) return parseTick(raw) === only || (!member.isRequired && !parseTick(raw)) ? 1 : RULED_OUT
    return parseTick(raw) ? 1 : 0
  }
  if (isBlankText(raw)) {
    if (!member.isRequired || isContainer(member)) return 0
    return member instanceof ChoiceField ? -1000 : -10
  }
  if (typeof raw !== 'string' || isContainer(member) || member.parse(raw) !== undefined) return 1
  return member instanceof ChoiceField && member.description.choices.length === 1 ? RULED_OUT : -1000
}
