import { parseFieldName } from '@pagewright/core'
import { type Control, isButton } from '../form/controls.ts'
import type { Form } from '../form/forms.ts'
import type { FormValues } from '../types.ts'
import { type Assignment, listAssignments } from './values.ts'

/** The controls of a form, by name. */
export class Fields {
  readonly #controls: readonly Control[]
  readonly #byKey = new Map<string, Control[]>()

  constructor(form: Form) {
    this.#controls = form.controls.filter((control) => control.name !== '' && !isButton(control))
    for (const control of this.#controls) {
      const key = toKey(control.name)
      if (!this.#byKey.get(key)?.push(control)) this.#byKey.set(key, [control])
    }
  }

  get names(): string[] {
    return this.#controls.map(({ name }) => name)
  }

  /** The controls with exactly this name, or else with another spelling of it, such as `tags[]` for `tags`. */
  find(name: string): Control[] {
    const alike = this.#byKey.get(toKey(name)) ?? []
    // A hidden `tags` may only stand in for the unticked boxes of `tags[]`.
    const exact = alike.filter((control) => control.name === name)
    return exact.some(({ type }) => type !== 'hidden') ? exact : alike
  }

  assign(values: FormValues): Assignment[] {
    return listAssignments(values, (name) => this.find(name).length > 0)
  }

  hasAll(values: FormValues): boolean {
    return this.assign(values).every(({ name }) => this.find(name).length > 0)
  }
}

const toKey = (name: string) => parseFieldName(name).join('.')
