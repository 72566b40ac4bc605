import {
  findFormLocale,
  formatFieldName,
  isFormLocale,
  isPlainObject,
  MAX_ISSUES,
  Markup,
  type SchemaIssue,
  type StandardSchema,
  translateIfKey,
} from '@pagewright/core'
import { UsageError } from '../errors.ts'
import { createField } from '../fields/create.ts'
import { UNKNOWN } from '../fields/description.ts'
import type { Attributes, Field } from '../fields/field.ts'
import { GroupField } from '../fields/group.ts'
import { ListField } from '../fields/list.ts'
import { localizeField, needsVisitorLocale } from '../fields/localize.ts'
import { hasOwnDigits } from '../formats/digits.ts'
import { findWords } from '../formats/words.ts'
import { type FieldErrors, type FormIssue, parseErrors, toFormIssue } from '../read/issues.ts'
import { isEntryList, nestFields } from '../read/names.ts'
import { findRowChange } from '../read/row-change.ts'
import { findEncoding, Submission } from '../read/submission.ts'
import { describeSchema } from '../schemas/describe.ts'
import { formatAttributes } from './attributes.ts'
import { changeRows, exceedsRowLimit } from './changed-rows.ts'
import type { Choices } from './choices.ts'
import { type Control, findControl, hasFile } from './control.ts'
import { writeField } from './labelled-field.ts'
import { type LiveUrls, writeLive } from './live.ts'
import { Messages } from './messages.ts'
import { FormPage } from './page.ts'
import { writeAddButton, writeRemoveButton } from './row-buttons.ts'
import { ShownValues } from './shown-values.ts'
import { writeSummary } from './summary.ts'
import type { FieldOptions, Form, FormError, FormResult } from './types.ts'

export interface FormOptions {
  /** Tells the forms of one page apart: it starts the ids of messages, and `hidden()` sends it. Default `default`. */
  name?: string
  /** With the request, a JSON body is not converted, and the messages of `v.form()` are in the visitor's language. */
  request?: { headers: { 'content-type'?: string | undefined } }
}

/** The further options that the pages plugin passes. */
export interface PageFormOptions extends FormOptions {
  translate?: ((issue: SchemaIssue) => string | undefined) | undefined
  /** The caller calls `moveUnshownIssues()` after rendering. Without that, the form has to guess which issues have no place. */
  checksShown?: boolean
  getLiveUrls?: () => LiveUrls
}

/** An image button sends where it was clicked. */
const ACTION_FIELDS = ['_action', '_action.x', '_action.y']

/** The fields of a schema. Without a schema, nothing is known about any field. */
export function getRootField(schema: StandardSchema | undefined, request?: object): Field {
  const root = createField(schema ? describeSchema(schema) : UNKNOWN)
  return request && needsVisitorLocale(root) ? localizeField(root, findFormLocale(request)) : root
}

export class SchemaForm<Output = unknown> implements Form<Output> {
  readonly #schema: StandardSchema | undefined
  readonly #root: Field
  readonly #name: string
  readonly #options: PageFormOptions
  readonly #values = new ShownValues()
  /** The latest post, whether or not it has failed. */
  #submission: Submission | undefined
  #page: FormPage
  #errors: FormError[] | undefined
  #expectsOwnDigits: boolean | undefined

  constructor(schema: StandardSchema | undefined, options: PageFormOptions) {
    this.#schema = schema
    this.#root = getRootField(schema, options.request)
    this.#name = options.name ?? 'default'
    this.#options = options
    this.#page = this.#createPage(undefined)
  }

  get failed(): boolean {
    return this.#page.messages !== undefined
  }

  /** The issues of the failed post, as a client that asks for JSON gets them. */
  get issues(): readonly FormIssue[] {
    return this.#page.messages?.issues ?? []
  }

  /** The same issues, with the rows numbered as they were sent. A page that is checked live still has those numbers. */
  get issuesAsSent(): readonly FormIssue[] {
    return this.issues.map((issue) => ({
      ...issue,
      path: this.#submission?.renumber(issue.path, 'sent') ?? issue.path,
    }))
  }

  get errors(): readonly FormError[] {
    this.#page.messages?.askAll()
    this.#errors ??= this.issues.map(({ path, message }) => ({
      name: formatFieldName(path),
      message,
      toString: () => message,
    }))
    return this.#errors
  }

  async read(body: unknown): Promise<FormResult<Output>> {
    const { request } = this.#options
    const fields = isEntryList(body) ? nestFields(this.#root, body) : (body ?? {})
    const encoding = request && body !== undefined && !isEntryList(body) ? findEncoding(request) : 'form'
    const submission = new Submission(this.#root, dropActionFields(fields), encoding)
    this.#submission = submission
    this.#values.changedList = undefined
    const rowChange = findRowChange(fields)
    if (rowChange) {
      this.#values.submission = submission
      this.#values.changedList = changeRows(this.#root, this.#values, rowChange)
      this.#startPage(undefined)
      return { valid: false, issues: [] }
    }

    const validated = this.#schema ? submission.validate(this.#schema, request) : { value: submission.input }
    const result = validated instanceof Promise ? await validated : validated
    this.#show(result.issues)
    return result.issues ? { valid: false, issues: this.issues } : { valid: true, value: result.value as Output }
  }

  fail(errors: FieldErrors): void {
    this.failWith(parseErrors(this.#root, errors))
  }

  /** The indexes in the issues' paths are those of the value, which has no spare rows. */
  failWith(issues: readonly FormIssue[]): void {
    this.#show(
      issues.map((issue) => this.#submission?.locate(issue) ?? issue),
      this.issues,
    )
  }

  #show(added: readonly SchemaIssue[] | undefined, earlier: readonly FormIssue[] = []): void {
    const { request, translate, checksShown } = this.#options
    const findMessage = (issue: SchemaIssue) => translateIfKey(request, issue.message, issue) ?? translate?.(issue)
    const all = added && (earlier.length > 0 ? added : this.#reportLeftOutRows(added))
    const issues = all && [...earlier, ...all.map((issue) => toFormIssue(issue, findMessage(issue)))]
    this.#values.submission = issues && this.#submission
    this.#startPage(issues)
    if (issues && !checksShown)
      this.#page.messages?.addToForm(issues.filter((issue) => !this.#hasControl(issue)).map(({ message }) => message))
  }

  /** A visitor must not send the form again in the belief that it still has all their rows. */
  #reportLeftOutRows(issues: readonly SchemaIssue[]): readonly SchemaIssue[] {
    const submission = this.#submission
    if (!submission?.isFromForm || !exceedsRowLimit(this.#root, submission.input)) return issues
    return [{ message: this.#findWords().rowsLeftOut }, ...issues.slice(0, MAX_ISSUES - 1)]
  }

  #startPage(issues: readonly FormIssue[] | undefined): void {
    this.#page = this.#createPage(issues && new Messages(issues, this.#name))
    this.#errors = undefined
  }

  #createPage(messages: Messages | undefined): FormPage {
    return new FormPage(this.#name, this.#values, messages, () => {
      this.#expectsOwnDigits ??= isFormLocale(this.#options.request, hasOwnDigits)
      return this.#expectsOwnDigits
    })
  }

  #findField({ path }: FormIssue): Field | undefined {
    let field: Field | undefined = this.#root
    for (const step of path) {
      // Below a field about which nothing is known, or one with a single control, any name may be right.
      field = field?.findChild(String(step)) ?? (field?.listChildren().length === 0 ? field : undefined)
    }
    return field
  }

  /** A group, and a list of rows, have controls only for what is inside them. */
  #hasControl(issue: FormIssue): boolean {
    const field = this.#findField(issue)
    if (field instanceof ListField) return field.hasOneControl
    return field !== undefined && ![field, ...field.listChildren()].some((each) => each instanceof GroupField)
  }

  /**
   * Adds to the message of the whole form the issues that the template had no place for.
   * Returns whether there were any, in which case the page has to be rendered again.
   */
  moveUnshownIssues(): boolean {
    const unshown = this.#page.messages?.listUnshown() ?? []
    if (unshown.length === 0) return false
    this.#startPage(this.issues)
    // Away from its control, "Fill in this field" needs the field's name. A name that the schema lacks is left out.
    const describe = (issue: FormIssue) =>
      (this.#schema && this.#findField(issue) ? `${formatFieldName(issue.path)}: ` : '') + issue.message
    this.#page.messages?.addToForm(unshown.map(describe))
    return true
  }

  /** Prepares for the page to be rendered again. */
  forgetRender(): void {
    this.#page.forgetRender()
  }

  defaults(values: object | null | undefined): void {
    this.#values.setStored(values)
    this.#page.writer.forgetValues()
  }

  value(name: string, type?: string): string {
    const control = this.#findControl(name)
    // Unless it is told the type, a `Date` is written as its day.
    const stored = type === undefined ? this.#values.findStored(control) : undefined
    const text = this.#listTexts(control, stored instanceof Date ? 'date' : type).at(-1) ?? ''
    this.#page.writer.budget?.spendOnValue(control, text.length)
    return text
  }

  values(name: string): string[] {
    const control = this.#findControl(name)
    const texts = this.#listTexts(control, undefined)
    this.#page.writer.budget?.spendOnValue(control, texts.length)
    return texts
  }

  #listTexts(control: Control, type: string | undefined): string[] {
    if (control.password === 'declared' || (control.password && (type ?? 'password') === 'password')) return []
    const { kind, isRequired } = control.field
    const mayBeCheckbox = kind.mayBeCheckbox === 'ifOptional' ? !isRequired : kind.mayBeCheckbox === 'always'
    return this.#page.writer.listTexts(control, type, type === undefined ? mayBeCheckbox : type === 'checkbox')
  }

  error(name = ''): string | undefined {
    const message = this.#page.messages?.ask(this.#findControl(name).key)
    return message && this.#page.writer.count(message)
  }

  message(name = ''): Markup | '' {
    const { messages } = this.#page
    if (messages === undefined) return ''
    const control = this.#findControl(name)
    const html = messages.print(control, control.field instanceof ListField && control.field.hasOneControl)
    return html === undefined ? '' : new Markup(this.#page.writer.count(html))
  }

  attrs(name?: string, more?: unknown): Markup {
    if (name === undefined)
      return new Markup(formatAttributes({ method: 'post', enctype: hasFile(this.#root) && 'multipart/form-data' }))
    const control = this.#findControl(name)
    const added = this.#page.addControl(control, isPlainObject(more) ? more : undefined)
    const html = this.#page.writer.writeInput(control, more)
    return new Markup(added ? `${html} ${formatAttributes(added)}` : html)
  }

  textarea(name: string, more?: Attributes): Markup {
    const control = this.#findControl(name)
    return new Markup(this.#page.writer.writeTextarea(control, { ...more, ...this.#page.addControl(control, more) }))
  }

  select(name: string, choices?: Choices, more?: Attributes): Markup {
    const control = this.#findControl(name)
    return new Markup(
      this.#page.writer.writeSelect(control, choices, { ...more, ...this.#page.addControl(control, more) }),
    )
  }

  rows(name: string, min = 1): string[] {
    const control = this.#findControl(name)
    return Array.from({ length: this.#page.writer.countRows(control, min) }, (_, index) => `${control.key}[${index}]`)
  }

  addRow(name: string, label: unknown, more?: Attributes): Markup {
    return writeAddButton(this.#page, this.#findControl(name), label, more)
  }

  removeRow(row: string, label: unknown, more?: Attributes): Markup {
    return writeRemoveButton(this.#page, this.#root, this.#findControl(row), label, more)
  }

  field(name: string, options: FieldOptions = {}) {
    return writeField(this.#page, this.#findControl(name), options, () => this.#findWords())
  }

  summary({ title }: { title?: unknown } = {}) {
    if (!this.failed) return ''
    const locale = findFormLocale(this.#options.request)
    return writeSummary(this.#page, this.issues, title ?? findWords(locale).summary, locale)
  }

  live({ nonce }: { nonce?: string } = {}) {
    const urls = this.#options.getLiveUrls?.()
    if (urls === undefined)
      throw new UsageError('live() is for the actions of pages, which can check a post without running it.')
    return writeLive(this.#name, urls, nonce)
  }

  #findWords() {
    return findWords(findFormLocale(this.#options.request))
  }

  hidden(): Markup {
    return new Markup(`<input ${formatAttributes({ type: 'hidden', name: '_action', value: this.#name })}>`)
  }

  #findControl(name: string): Control {
    return findControl(this.#root, String(name))
  }
}

function dropActionFields(body: unknown): unknown {
  if (!isPlainObject(body) || !ACTION_FIELDS.some((name) => name in body)) return body
  return Object.fromEntries(Object.entries(body).filter(([name]) => !ACTION_FIELDS.includes(name)))
}
