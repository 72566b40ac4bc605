import type { Attributes, Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'
import { type Printed, toPattern } from '../read/printed.ts'
import { hashText } from '../record/fingerprint.ts'
import type { Option } from './choices.ts'
import type { Control } from './control.ts'

/** The values of `autocomplete` that mark what is as secret as a password. */
const SECRET_AUTOCOMPLETE = /password|one-time-code|cc-(?:number|csc|exp)/
/** A lazy schema can create new parts without end. */
const MAX_SEARCHED = 10_000

export const hashChoices = (options: readonly Option[]) => hashText(JSON.stringify(options.map(({ value }) => value)))

/** Notes, during one render, what the next post has to be told about the controls. */
export class PrintLog {
  hasRefresh = false
  /** By the key of each select, and of each group of radio buttons or checkboxes. */
  readonly choices = new Map<string, readonly Option[]>()
  readonly #secrets: Control[] = []
  readonly #ticks: Control[] = []

  noteInput(control: Control, isPassword: boolean, { autocomplete }: Attributes): void {
    if (isPassword || (autocomplete !== undefined && SECRET_AUTOCOMPLETE.test(String(autocomplete))))
      this.#secrets.push(control)
  }

  /** For a control that sends nothing when it is cleared. */
  noteTick(control: Control): void {
    if (this.#ticks.at(-1) !== control) this.#ticks.push(control)
  }

  /** `isComplete` says that the template has printed all its controls. */
  describe(root: Field, isComplete: boolean): Printed {
    const names = this.#secrets.map(({ path }) => path.findLast((step) => !/^\d+$/.test(step)) ?? '')
    const listChoices = () => Array.from(this.choices, ([key, options]) => [key, hashChoices(options)])
    return {
      secrets: [...new Set([...listPasswords(root), ...names])],
      ticks: isComplete ? [...new Set(this.#ticks.map(({ path }) => toPattern(path)))] : undefined,
      choices: isComplete && this.hasRefresh ? Object.fromEntries(listChoices()) : undefined,
    }
  }
}

const passwords = new WeakMap<Field, readonly string[]>()

/** The names of the members, at any depth, that the schema shows to be passwords. */
function listPasswords(root: Field): readonly string[] {
  if (!passwords.has(root)) {
    const fields = new Set([root])
    for (const field of fields)
      if (fields.size < MAX_SEARCHED) for (const child of field.listChildren()) fields.add(child)
    const members = [...fields].flatMap((field) => (field instanceof GroupField ? [...field.members] : []))
    const isPassword = ([name, field]: [string, Field]) => (field.findChild('0') ?? field).classifyPassword(name)
    passwords.set(
      root,
      members.filter(isPassword).map(([name]) => name),
    )
  }
  return passwords.get(root) as readonly string[]
}
