import { type FormName, findRawRequest } from '@pagewright/core'
import type { Attributes, Field } from '../fields/field.ts'
import { type Control, createControlId } from './control.ts'
import { ControlsWriter } from './controls-writer.ts'
import { listGroups, type Messages } from './messages.ts'
import type { PageFormOptions } from './options.ts'
import type { ShownValues } from './shown-values.ts'

/** A control that an entry of the summary can link to. */
export interface Target {
  readonly id: string
  /** HTML. */
  readonly label?: string | undefined
  readonly path: readonly string[]
}

type NamedForm = FormName & { readonly options: PageFormOptions }

/** Starts the ids in a form, so that those of its copies differ. */
export function createFormId({ name, key, options: { embedding } }: NamedForm): string {
  const id = key === '' ? name : `${name}-${key}`
  return embedding ? `${id}-${embedding.idScope}` : id
}

/** One form as it is written into one page. */
export class FormPage implements FormName {
  readonly name: string
  readonly key: string
  readonly id: string
  readonly options: PageFormOptions
  readonly root: Field
  readonly values: ShownValues
  readonly messages: Messages | undefined
  readonly writer: ControlsWriter
  /** By key, in the order of the page. Only controls that an issue can link to are noted, because a post may have thousands. */
  readonly targets = new Map<string, Target>()
  hasSummary = false
  /** Whether the field `_controls` has been written. */
  hasControlsField = false
  /** How often the template has printed the `<form>`'s attributes, and its hidden fields. */
  printCounts = { attrs: 0, hidden: 0 }
  #hasFocus = false
  /** The groups with an issue whose first control has been noted. */
  readonly #linkedGroups = new Set<string>()

  constructor(
    form: NamedForm & { readonly root: Field },
    values: ShownValues,
    messages: Messages | undefined,
    expectsOwnDigits: () => boolean,
  ) {
    this.name = form.name
    this.key = form.key
    this.id = createFormId(form)
    this.options = form.options
    this.root = form.root
    this.values = values
    this.messages = messages
    this.writer = new ControlsWriter(values, messages, expectsOwnDigits, findRawRequest(form.options.request))
  }

  /**
   * Notes a control for the summary, and returns the attributes that it needs beyond the template's own: an id for the
   * summary to link to, and the focus if it is the first of a new row.
   */
  addControl(control: Control, given: Attributes | undefined, label?: string): Attributes | undefined {
    if (this.values.submission === undefined || given?.type === 'hidden') return undefined
    const takesFocus = !this.#hasFocus && !given?.disabled && this.values.isInNewRow(control)
    this.#hasFocus ||= takesFocus
    if (takesFocus) return given?.autofocus === undefined ? { autofocus: true } : undefined

    if (this.messages === undefined || this.targets.has(control.key)) return undefined
    const needsId = given?.id === undefined && this.hasSummary && this.messages.has(control.key)
    const id = needsId ? createControlId(this.id, control) : given?.id
    if (id) this.#addTarget(this.messages, control, String(id), label)
    return needsId ? { id } : undefined
  }

  #addTarget(messages: Messages, { key, path }: Control, id: string, label: string | undefined): void {
    const firstOf = listGroups({ path }).filter((group) => messages.has(group) && !this.#linkedGroups.has(group))
    for (const group of firstOf) this.#linkedGroups.add(group)
    if (firstOf.length > 0 || messages.has(key)) this.targets.set(key, { id, label, path })
  }

  /** Prepares for the page to be rendered again. */
  forgetRender(): void {
    this.writer.forgetRender()
    this.targets.clear()
    this.#linkedGroups.clear()
    this.#hasFocus = this.hasControlsField = false
    this.printCounts = { attrs: 0, hidden: 0 }
    this.values.files?.forgetRender()
  }
}
