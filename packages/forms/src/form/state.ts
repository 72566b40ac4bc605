// What one form, or one copy of it, shows in one request: the app's values, a draft, or a post with its issues.
import {
  type Draft,
  type FormName,
  findFormLocale,
  findRequestDrafts,
  formatFieldName,
  isFormLocale,
  MAX_ISSUES,
  type RequestDrafts,
  type SchemaIssue,
  type StandardSchema,
  translateIfKey,
} from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import { localizeField, needsVisitorLocale } from '../fields/localize.ts'
import { hasOwnDigits } from '../formats/digits.ts'
import { findWords, type Words } from '../formats/words.ts'
import { listFiles } from '../read/files.ts'
import { type FormIssue, toFormIssue } from '../read/issues.ts'
import { dropOwnFields, readOwnField } from '../read/own-fields.ts'
import { readPrinted } from '../read/printed.ts'
import { relocalize } from '../read/relocalize.ts'
import { Submission } from '../read/submission.ts'
import { type Conflict, explainConflict } from '../record/conflicts.ts'
import { formatSeen, mergePost } from '../record/edit.ts'
import type { Records } from '../record/records.ts'
import { forVisitor, getRootField } from '../schemas/root-field.ts'
import { exceedsRowLimit } from './changed-rows.ts'
import { Messages } from './messages.ts'
import type { PageFormOptions } from './options.ts'
import { createFormId, FormPage } from './page.ts'
import { findField, hasControl } from './placement.ts'
import { ShownFiles } from './shown-files.ts'
import { ShownValues } from './shown-values.ts'

export class FormState implements FormName {
  readonly name: string
  readonly key: string
  readonly schema: StandardSchema | undefined
  readonly options: PageFormOptions
  readonly records: Records | undefined
  /** The fields before any of them follows the visitor's locale. */
  readonly plainRoot: Field
  readonly root: Field
  readonly values = new ShownValues()
  page: FormPage
  drafts: RequestDrafts | undefined
  /** The latest post, whether or not it has failed. After a merge it is the result of that. */
  submission: Submission | undefined
  /** Set while an unchecked post or a draft is shown, whose changes still count from what its own page showed. */
  seen: string | undefined
  needsDraftNote = false
  #draft: Draft | undefined
  #defaults: object | null | undefined
  #isOpen = false
  #token: string | undefined
  #conflicts: Map<FormIssue, Conflict> | undefined
  #expectsOwnDigits: boolean | undefined

  constructor(schema: StandardSchema | undefined, options: PageFormOptions, key: string, records: Records | undefined) {
    this.name = options.name ?? 'default'
    this.key = key
    this.schema = schema
    this.options = options
    this.records = records
    this.plainRoot = getRootField(schema, options.source)
    this.root = forVisitor(this.plainRoot, options.request)
    this.drafts = findRequestDrafts(options.request)
    this.page = this.#createPage(undefined)
  }

  get request(): PageFormOptions['request'] {
    return this.options.request
  }

  /** Whether `hidden()` prints more than the name of the action. */
  get isInJourney(): boolean {
    return this.key !== '' || this.records !== undefined || this.drafts !== undefined
  }

  /** Whether the template has used the form. */
  get isOpen(): boolean {
    return this.#isOpen
  }

  get defaults(): object | null | undefined {
    return this.#defaults
  }

  get issues(): readonly FormIssue[] {
    return this.page.messages?.issues ?? []
  }

  get files(): ShownFiles {
    this.values.files ??= new ShownFiles(this.root, () => this.findWords())
    return this.values.files
  }

  findWords(): Words {
    return findWords(findFormLocale(this.request))
  }

  setDefaults(values: object | null | undefined): void {
    this.#defaults = values ?? null
    this.values.setStored(values)
    this.page.writer.forgetValues()
  }

  /** Looks up the record and a draft when the template first needs them, and returns the page to write into. */
  open(): FormPage {
    if (this.#isOpen) return this.page
    this.#isOpen = true
    if (this.records && this.#defaults === undefined) this.values.setStored(this.records.get(this.key))
    this.values.findsRowsById = this.records !== undefined
    if (!this.submission)
      this.drafts?.listDrafts(this).some((draft, index, all) => this.#restore(draft, index < all.length - 1))
    return this.page
  }

  /** Returns `false` for a draft that has nothing to show, so that it cannot hide an older one. */
  #restore(draft: Draft, hasOlder: boolean): boolean {
    const { body } = draft
    const submission = this.receive(body, this.files.name(this.drafts, body, dropOwnFields(this.root, body)), 'form')
    this.seen = readOwnField(body, '_seen')
    this.#draft = draft
    const record = this.records?.peek(this.key) ?? this.#defaults
    const changed =
      this.records && record
        ? mergePost(this.root, submission.input, record, this.seen, this.values.printed?.ticks).changed
        : undefined
    const mayHaveCleared = draft.isOnPurpose && Boolean(this.#defaults)
    if (changed ? changed.size === 0 : !mayHaveCleared && this.root.isUnused(submission.input, true)) {
      this.seen = this.values.submission = undefined
      this.needsDraftNote = false
      return false
    }
    // A step of a wizard comes back as the visitor left it. But a record that looks saved, and is not, would mislead,
    // and only the note's button leads to an older draft.
    this.needsDraftNote = !draft.isOnPurpose || this.records !== undefined || hasOlder
    this.submission = submission
    this.showUnchecked()
    this.submission = undefined
    return true
  }

  /** Reads the `fields` of a `body`, which also has the form's own fields. */
  receive(body: unknown, fields: unknown, encoding: 'form' | 'data' | 'query'): Submission {
    const printed = readPrinted(body)
    this.values.printed = printed
    const submission = new Submission(this.root, fields, encoding)
    const { locale } = printed
    if (locale !== undefined && needsVisitorLocale(this.plainRoot) && locale !== findFormLocale(this.request))
      submission.input = relocalize(localizeField(this.plainRoot, locale), this.root, submission.input)
    return submission
  }

  /** The value of the hidden field `_seen`. */
  findSeen(): string | undefined {
    if (this.records === undefined) return undefined
    const record = this.records.peek(this.key)
    return this.seen ?? formatSeen(this.root, record === undefined ? (this.#defaults ?? null) : record)
  }

  findToken(): string | undefined {
    this.#token ??= this.drafts?.createToken(this, this.#draft)
    return this.#token
  }

  /** Makes this the form of a query string, which is sent with GET and has no drafts. */
  showQuery(query: object): void {
    this.drafts = undefined
    this.values.submission = this.receive(undefined, query, 'query')
    this.values.isQuery = true
  }

  /** Shows the post again, with no errors. */
  showUnchecked(): void {
    this.values.submission = this.submission
    this.#startPage(undefined)
    this.#showFiles()
  }

  /** Shows the post again with these issues. Without any, the form is as it was before the post. */
  show(added: readonly SchemaIssue[] | undefined, earlier: readonly FormIssue[] = []): void {
    const { request, translate, checksShown } = this.options
    const findMessage = (issue: SchemaIssue) => translateIfKey(request, issue.message, issue) ?? translate?.(issue)
    const all = added && (this.page.messages && earlier.length > 0 ? added : this.#reportLeftOutRows(added))
    const issues = all && [...earlier, ...all.map((issue) => toFormIssue(issue, findMessage(issue)))]
    this.values.submission = issues && this.submission
    this.#startPage(issues)
    if (issues === undefined) return
    this.#showFiles()
    if (!checksShown)
      this.page.messages?.addToForm(
        issues.filter((issue) => !hasControl(this.root, issue)).map(({ message }) => message),
      )
  }

  /** Words the conflicts as issues. `reviseMessages()` may word them again. */
  explain(conflicts: readonly Conflict[]): FormIssue[] {
    const toIssue = (conflict: Conflict) => ({
      path: conflict.path,
      message: explainConflict(conflict, this.findWords()),
    })
    this.#conflicts = new Map(conflicts.slice(0, MAX_ISSUES).map((conflict) => [toIssue(conflict), conflict]))
    return [...this.#conflicts.keys()]
  }

  #showFiles(): void {
    const input = this.submission?.isFromForm ? this.submission.input : undefined
    if (!this.values.files && listFiles(input).length === 0) return
    // A conflict does not refuse a file: the next save needs it.
    const refusing = this.issues.filter((issue) => !this.#conflicts?.has(issue))
    this.files.show(input, refusing, this.drafts, this.request)
  }

  /** A visitor must not send the form again in the belief that it still has all their rows. */
  #reportLeftOutRows(issues: readonly SchemaIssue[]): readonly SchemaIssue[] {
    if (!this.submission?.isFromForm || !exceedsRowLimit(this.root, this.submission.input)) return issues
    return [{ message: this.findWords().rowsLeftOut }, ...issues.slice(0, MAX_ISSUES - 1)]
  }

  /**
   * Uses what a render has shown. An issue that the template had no place for joins the message of the whole form, and a
   * conflict names a choice by its label. Returns whether the page has to be rendered again.
   */
  reviseMessages(): boolean {
    const labelled = new Map(this.issues.map((issue) => [issue, this.#addLabels(issue)]))
    const unshown = this.page.messages?.listUnshown() ?? []
    if (unshown.length === 0 && [...labelled].every(([before, after]) => before.message === after.message)) return false
    this.#startPage([...labelled.values()])
    // Away from its control, "Fill in this field" needs the field's name. A name that the schema lacks is left out.
    const describe = (issue: FormIssue) =>
      (this.schema && findField(this.root, issue) ? `${formatFieldName(issue.path)}: ` : '') + issue.message
    this.page.messages?.addToForm(unshown.map(describe))
    return true
  }

  #addLabels(issue: FormIssue): FormIssue {
    const conflict = this.#conflicts?.get(issue)
    const options = conflict && this.page.writer.log.findChoices(formatFieldName(issue.path))
    if (conflict === undefined || options === undefined) return issue
    const labels = new Map(options.map(({ value, label }) => [value, label]))
    return { ...issue, message: explainConflict(conflict, this.findWords(), labels) }
  }

  /** Prepares for the page to be rendered again. A record that had to be waited for is there by then. */
  forgetRender(): void {
    this.#isOpen = false
    this.page.forgetRender()
  }

  #startPage(issues: readonly FormIssue[] | undefined): void {
    this.page = this.#createPage(issues && new Messages(issues, createFormId(this)))
  }

  #createPage(messages: Messages | undefined): FormPage {
    return new FormPage(this, this.values, messages, () => {
      this.#expectsOwnDigits ??= isFormLocale(this.request, hasOwnDigits)
      return this.#expectsOwnDigits
    })
  }
}
