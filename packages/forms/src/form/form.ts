import { findFormLocale, formatFieldName, isPlainObject, Markup, type StandardSchema } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import type { Attributes } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { toText } from '../formats/stored.ts'
import { findWords } from '../formats/words.ts'
import { type FieldErrors, type FormIssue, parseErrors } from '../read/issues.ts'
import { isEntryList } from '../read/names.ts'
import { findFormName } from '../read/own-fields.ts'
import type { Submission } from '../read/submission.ts'
import { isUsuallyTicked } from '../record/merge.ts'
import { Records } from '../record/records.ts'
import { formatAttributes } from './attributes.ts'
import { writeAddButton, writeLeaveButton, writeRefreshButton, writeRemoveButton } from './buttons.ts'
import type { Choices } from './choices.ts'
import { listUnused } from './conditions.ts'
import { type Control, findControl, hasFile } from './control.ts'
import { withControlsField, writeHidden } from './hidden.ts'
import { writeField } from './labelled-field.ts'
import { writeLive } from './live.ts'
import type { PageFormOptions } from './options.ts'
import { readPost } from './read-post.ts'
import { FormState } from './state.ts'
import { writeSummary } from './summary.ts'
import type { FieldOptions, Form, FormError, FormResult } from './types.ts'

function createRecords({ record }: PageFormOptions): Records | undefined {
  if (record === undefined) return undefined
  return new Records(typeof record === 'function' ? (record as (key: string) => object) : () => record)
}

/** The object that routes and templates call. What it shows is in its `FormState`. */
export class SchemaForm<Output = unknown> implements Form<Output> {
  readonly #state: FormState
  /** For a copy, the form that it was made from. */
  readonly #original: SchemaForm<Output> | undefined
  #copies: Map<string, SchemaForm<Output>> | undefined
  /** The copy that `read()` has handed a post to. */
  #posted: SchemaForm<Output> | undefined
  #sent: Submission | undefined
  #errors: { readonly of: readonly FormIssue[]; readonly list: FormError[] } | undefined

  constructor(
    schema: StandardSchema | undefined,
    options: PageFormOptions,
    copy?: { key: string; of: SchemaForm<Output> },
  ) {
    this.#original = copy?.of
    this.#state = new FormState(
      schema,
      options,
      copy?.key ?? '',
      copy ? copy.of.#state.records : createRecords(options),
    )
  }

  /** For pages. */
  get state(): FormState {
    return this.#state
  }

  get failed(): boolean {
    return this.#state.page.messages !== undefined || (this.#posted?.failed ?? false)
  }

  /** The issues of the failed post, as a client that asks for JSON gets them. */
  get issues(): readonly FormIssue[] {
    return this.#state.issues
  }

  /** The same issues, with the rows numbered as they were sent. A page that is checked live still has those numbers. */
  get issuesAsSent(): readonly FormIssue[] {
    return this.issues.map((issue) => ({ ...issue, path: this.#sent?.renumber(issue.path, 'sent') ?? issue.path }))
  }

  /** Those of these controls whose `when()` does not hold for the post that was read. */
  listUnused(names: readonly unknown[]): string[] {
    return this.#sent ? listUnused(this.#state.root, this.#state.submission?.input, this.#sent, names) : []
  }

  get errors(): readonly FormError[] {
    const { issues, page } = this.#state
    page.messages?.askAll()
    if (this.#errors?.of !== issues) {
      const list = issues.map(({ path, message }) => ({
        name: formatFieldName(path),
        message,
        toString: () => message,
      }))
      this.#errors = { of: issues, list }
    }
    return this.#errors.list
  }

  for(key: unknown): SchemaForm<Output> {
    if (this.#original) return this.#original.for(key)
    const text = toText(key)
    if (!text || key instanceof Promise)
      throw new UsageError(`for() needs a key, such as a record's id, not ${text === '' ? "''" : key}.`)
    this.#copies ??= new Map()
    const { schema, options } = this.#state
    const copy = this.#copies.get(text) ?? new SchemaForm(schema, options, { key: text, of: this })
    this.#copies.set(text, copy)
    return copy
  }

  async read(body: unknown, { isCheck = false } = {}): Promise<FormResult<Output>> {
    const own = isEntryList(body) ? { _form: body.get('_form') } : body
    const key = this.#original ? this.#state.key : (findFormName(own)?.key ?? '')
    this.#posted = key === this.#state.key ? undefined : this.for(key)
    if (this.#posted) return this.#posted.read(body, { isCheck })

    const { accepted, sent } = await readPost(this.#state, body, isCheck)
    this.#sent = sent
    const result = accepted ? { valid: true, value: accepted.data } : { valid: false, issues: this.issues }
    const { records } = this.#state
    return {
      ...result,
      ...(accepted && records && { changes: accepted.changes }),
      ...(key !== '' && { key }),
    } as FormResult<Output>
  }

  fail(errors: FieldErrors): void {
    ;(this.#posted ?? this).failWith(parseErrors(this.#state.root, errors))
  }

  /** The indexes in the issues' paths are those of the value, which has no spare rows. */
  failWith(issues: readonly FormIssue[]): void {
    const state = this.#state
    state.show(
      issues.map((issue) => state.submission?.locate(issue) ?? issue),
      state.issues,
    )
    state.drafts?.post?.report('shown')
  }

  keep(): void {
    const state = (this.#posted ?? this).#state
    state.showUnchecked()
    state.drafts?.post?.report('shown')
  }

  /** Prepares this form and its copies for the page to be rendered again. */
  forgetRender(): void {
    this.#state.forgetRender()
    for (const copy of this.#copies?.values() ?? []) copy.forgetRender()
  }

  defaults(values: object | null | undefined): void {
    this.#state.setDefaults(values)
  }

  value(name: string, type?: string): string {
    const control = this.#findControl(name)
    // Unless it is told the type, a `Date` is written as its day.
    const stored = type === undefined ? this.#state.values.findStored(control) : undefined
    const text = this.#listTexts(control, stored instanceof Date ? 'date' : type).at(-1) ?? ''
    this.#state.page.writer.budget?.spendOnValue(control, text.length)
    return text
  }

  values(name: string): string[] {
    const control = this.#findControl(name)
    const texts = this.#listTexts(control, undefined)
    this.#state.page.writer.budget?.spendOnValue(control, texts.length)
    return texts
  }

  #listTexts(control: Control, type: string | undefined): string[] {
    const { writer } = this.#state.page
    if (type !== 'checkbox') writer.log.noteControl(control, true)
    if (type === 'password') writer.log.noteInput(control, true, {})
    if (control.password === 'declared' || (control.password && (type ?? 'password') === 'password')) return []
    if (type === undefined ? isUsuallyTicked(control.field) : type === 'checkbox') writer.log.noteTick(control)
    const { kind, isRequired } = control.field
    const mayBeCheckbox = kind.mayBeCheckbox === 'ifOptional' ? !isRequired : kind.mayBeCheckbox === 'always'
    return writer.listTexts(control, type, type === undefined ? mayBeCheckbox : type === 'checkbox')
  }

  error(name = ''): string | undefined {
    const { key } = this.#findControl(name)
    const { messages, writer } = this.#state.page
    const message = messages?.ask(key)
    return message && writer.count(message)
  }

  message(name = ''): Markup | '' {
    const { messages, writer, values } = this.#state.open()
    if (messages === undefined && values.files === undefined) return ''
    const control = this.#findControl(name)
    const message = messages?.print(control, control.field instanceof ListField && control.field.hasOneControl) ?? ''
    const html = (values.files?.print(control.key) ?? '') + message
    return html === '' ? '' : new Markup(writer.count(html))
  }

  attrs(name?: string, more?: unknown): Markup {
    if (name === undefined) {
      const embedded = this.#state.options.embedding?.findAttributes()
      // After Back, a browser would otherwise fill in the words of the later search.
      if (this.#state.values.isQuery)
        return new Markup(formatAttributes({ method: 'get', autocomplete: 'off', ...embedded }))
      this.#countPrint('attrs')
      return new Markup(
        formatAttributes({ method: 'post', enctype: hasFile(this.#state.root) && 'multipart/form-data', ...embedded }),
      )
    }
    const control = this.#findControl(name)
    const { page } = this.#state
    const added = page.addControl(control, isPlainObject(more) ? more : undefined)
    const html = page.writer.writeInput(control, more)
    return new Markup(added ? `${html} ${formatAttributes(added)}` : html)
  }

  textarea(name: string, more?: Attributes): Markup {
    const control = this.#findControl(name)
    const { page } = this.#state
    return new Markup(page.writer.writeTextarea(control, { ...more, ...page.addControl(control, more) }))
  }

  select(name: string, choices?: Choices, more?: Attributes): Markup {
    const control = this.#findControl(name)
    const { page } = this.#state
    return new Markup(page.writer.writeSelect(control, choices, { ...more, ...page.addControl(control, more) }))
  }

  rows(name: string, min = 1): string[] {
    const control = this.#findControl(name)
    return Array.from(
      { length: this.#state.page.writer.countRows(control, min) },
      (_, index) => `${control.key}[${index}]`,
    )
  }

  addRow(name: string, label: unknown, more?: Attributes): Markup {
    return writeAddButton(this.#state.open(), this.#findControl(name), label, more)
  }

  removeRow(row: string, label: unknown, more?: Attributes): Markup {
    return writeRemoveButton(this.#state.open(), this.#findControl(row), label, more)
  }

  refresh(label: unknown, more?: Attributes): Markup {
    return withControlsField(this.#state, writeRefreshButton(this.#state.open(), label, more))
  }

  leave(href: unknown, label: unknown, more?: Attributes): Markup {
    if (this.#state.drafts === undefined) {
      const advice =
        "Before pages, add: await app.register(import('@pagewright/drafts'), { secret }). Give createForm() the request."
      throw new UsageError(`leave() needs the drafts plugin, which keeps what was typed. ${advice}`)
    }
    return writeLeaveButton(this.#state.open(), href, label, more)
  }

  field(name: string, options: FieldOptions = {}) {
    return writeField(this.#state.open(), this.#findControl(name), options, () => this.#state.findWords())
  }

  summary({ title }: { title?: unknown } = {}) {
    const page = this.#state.open()
    if (page.messages === undefined) return ''
    const locale = findFormLocale(this.#state.request)
    return writeSummary(page, this.issues, title ?? findWords(locale).summary, locale)
  }

  live({ nonce }: { nonce?: string } = {}) {
    const urls = this.#state.options.getLiveUrls?.()
    if (urls === undefined)
      throw new UsageError('live() is for the actions of pages, which can check a post without running it.')
    return writeLive(this.#state, urls, nonce)
  }

  hidden(): Markup {
    this.#countPrint('hidden')
    return writeHidden(this.#state)
  }

  #countPrint(part: 'attrs' | 'hidden'): void {
    if (++this.#state.open().printCounts[part] === 2) this.#state.options.onPrintedTwice?.()
  }

  #findControl(name: string): Control {
    return findControl(this.#state.open().root, String(name))
  }
}
