import type { Attributes, Field } from '../fields/field.ts'
import { type Printed, toPattern } from '../read/printed.ts'
import { hashText } from '../record/fingerprint.ts'
import type { Option } from './choices.ts'
import type { Control } from './control.ts'
import { listPasswords } from './passwords.ts'

/** The values of `autocomplete` that mark what is as secret as a password. */
const SECRET_AUTOCOMPLETE = /password|one-time-code|cc-(?:number|csc|exp)/
/** A page may have hundreds of thousands of options. Fewer than this are cheaper to keep than to hash. */
const MAX_KEPT_OPTIONS = 5000

export const hashChoices = (options: readonly Option[]) => hashText(JSON.stringify(options.map(({ value }) => value)))

/** Notes, during one render, what the next post has to be told about the controls. */
export class PrintLog {
  hasRefresh = false
  /** By the key of each select, and of each group of radio buttons or checkboxes: its options, or only their hash. */
  readonly #choices = new Map<string, readonly Option[] | string>()
  #keptOptions = 0
  readonly #secrets: Control[] = []
  readonly #ticks: Control[] = []
  /** By top-level field, whether any of its controls takes text. */
  readonly #takesText = new Map<string, boolean>()

  noteInput(control: Control, isPassword: boolean, { autocomplete }: Attributes): void {
    if (isPassword || (autocomplete !== undefined && SECRET_AUTOCOMPLETE.test(String(autocomplete))))
      this.#secrets.push(control)
  }

  noteControl({ path: [name = ''] }: Control, takesText: boolean): void {
    if (takesText || !this.#takesText.has(name)) this.#takesText.set(name, takesText)
  }

  noteChoices(key: string, options: readonly Option[]): void {
    this.#keptOptions += options.length
    this.#choices.set(key, this.#keptOptions > MAX_KEPT_OPTIONS ? hashChoices(options) : options)
  }

  findChoices(key: string): readonly Option[] | undefined {
    const options = this.#choices.get(key)
    return typeof options === 'string' ? undefined : options
  }

  /** For a control that sends nothing when it is cleared. */
  noteTick(control: Control): void {
    if (this.#ticks.at(-1) !== control) this.#ticks.push(control)
  }

  /** `isComplete` says that the template has printed all its controls. */
  describe(root: Field, isComplete: boolean): Printed {
    const names = this.#secrets.map(({ path }) => path.findLast((step) => !/^\d+$/.test(step)) ?? '')
    const listChoices = () =>
      Array.from(this.#choices, ([key, options]) => [key, typeof options === 'string' ? options : hashChoices(options)])
    const untyped = [...this.#takesText.keys()].filter((name) => !this.#takesText.get(name))
    return {
      secrets: [...new Set([...listPasswords(root), ...names])],
      ticks: isComplete ? [...new Set(this.#ticks.map(({ path }) => toPattern(path)))] : undefined,
      untyped: isComplete && untyped.length > 0 ? untyped : undefined,
      choices: isComplete && this.hasRefresh ? Object.fromEntries(listChoices()) : undefined,
    }
  }
}
