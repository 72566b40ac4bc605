import {
  andThen,
  callSchema,
  findFormLocale,
  findOversized,
  formatFieldName,
  getIssuePath,
  type InputEncoding,
  MAX_ISSUES,
  type MaybePromise,
  type SchemaIssue,
  type SchemaResult,
  type StandardSchema,
  VALIDATE,
  type ValidatingRequest,
  VENDOR,
} from '@pagewright/core'
import type { Field, Path, Reading } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { findWords, type Words } from '../formats/words.ts'
import { findPlace, offerPlainMessages } from '../wording/reword.ts'
import { nestFields } from './names.ts'
import { findStandIns, refuseOversized, type StandIn } from './oversized.ts'
import { closeGaps, createPathMapper, mayHaveGaps, removeRow, renumberPath, type SentIndexes } from './rows.ts'
import { RunOptions } from './run-options.ts'

const FROM_A_FORM = /^\s*(application\/x-www-form-urlencoded|multipart\/form-data)/i

/** Whether the body of a request came from an HTML form. */
export function findEncoding({ headers }: { headers: { 'content-type'?: string | undefined } }): InputEncoding {
  return FROM_A_FORM.test(headers['content-type'] ?? '') ? 'form' : 'data'
}

/** One post or query string, on its way to a schema. */
export class Submission {
  /** What was sent, nested, and with its rows numbered as they are shown again. */
  input: unknown
  readonly sentIndexes: SentIndexes = new Map()
  readonly #root: Field
  readonly #encoding: InputEncoding
  /** Whether the value has lost the spare rows that `input` has. */
  #dropsRows = false
  #mapPath: ((path: Readonly<Path>) => Path) | undefined

  constructor(root: Field, body: unknown, encoding: InputEncoding) {
    this.#root = root
    this.#encoding = encoding
    const hasNames = encoding === 'form' || (encoding === 'query' && root.description.kind !== 'unknown')
    const nested = hasNames ? nestFields(root, body) : body
    this.input = hasNames && mayHaveGaps(nested) ? closeGaps(root, nested, this.sentIndexes) : nested
  }

  /** Whether it came from an HTML form, and so from a visitor who may have typed it. */
  get isFromForm(): boolean {
    return this.#encoding === 'form'
  }

  /** The paths of the issues lead to their controls. `request` gives our own messages the visitor's language. */
  validate(schema: StandardSchema | undefined, request: object | undefined): MaybePromise<SchemaResult<unknown>> {
    const { input } = this
    const oversized = findOversized(request)
    const found = oversized && findStandIns(input, oversized)
    if (!found?.standIns.length) return this.#validateInput(schema, input, request)
    return refuseOversized({
      ...found,
      input,
      request,
      validate: (each) => this.#validateInput(schema, each, request),
      checkSize: (standIn) => schema && this.#checkSize(schema, standIn, request),
    })
  }

  #checkSize(schema: StandardSchema, { file, path }: StandIn, request: object | undefined): SchemaIssue | undefined {
    const { field } = findPlace(this.#root, this.input, path)
    const description = (field instanceof ListField ? field.item : field)?.resolve(file).description
    const found = description?.kind === 'file' ? description.checkSize?.(file) : undefined
    if (found === undefined) return undefined
    const issue = { ...found, path }
    offerPlainMessages([issue], { schema, root: this.#root, input: this.input, request })
    return issue
  }

  #validateInput(
    schema: StandardSchema | undefined,
    input: unknown,
    request: object | undefined,
  ): MaybePromise<SchemaResult<unknown>> {
    if (schema === undefined) return { value: input }
    const encoding = this.#encoding
    const isOurs = schema['~standard'].vendor === VENDOR
    this.#dropsRows = isOurs || encoding !== 'data'
    if (isOurs) return this.#validateOurs(schema, input, request)
    if (encoding === 'data') return callSchema(schema, input)

    const reading: Reading = { isQuery: encoding === 'query', path: [], blanks: [], skippedTimes: [] }
    // Asking for the locale makes the response vary by language, so it waits until there is something to say.
    const getWords = () => findWords(findFormLocale(request))
    return andThen(callSchema(schema, this.#root.read(input, reading)), (result) => {
      const found = explainSkippedTimes(reading, result.issues ?? [], getWords)
      const issues = [...found, ...explainBlanks(reading, found, getWords)]
      if (issues.length === 0) return result
      const located = issues.map((issue) => this.locate(issue))
      offerPlainMessages(located, { schema, root: this.#root, input, request })
      return { issues: located }
    })
  }

  /** `v.form()` converts its input itself, and its issues already have the indexes of the rows as they were given. */
  #validateOurs(
    schema: StandardSchema,
    input: unknown,
    request: object | undefined,
  ): MaybePromise<SchemaResult<unknown>> {
    const encoding = this.#encoding
    const validated = (request as ValidatingRequest | undefined)?.[VALIDATE]?.(schema, input, encoding)
    return validated ?? callSchema(schema, input, { libraryOptions: new RunOptions(encoding, request) })
  }

  /** Turns the path of a control as it was sent into its path when the form is shown again, or the other way. */
  renumber(path: Readonly<Path>, to: 'shown' | 'sent'): Path {
    return renumberPath(this.input, this.sentIndexes, path, to)
  }

  /** `path` is that of the row as it is shown. */
  removeRow(path: Readonly<Path>): void {
    this.input = removeRow(this.input, path, this.sentIndexes)
  }

  /** Moves an issue about the value to the row that the visitor sees. */
  locate<Issue extends SchemaIssue>(issue: Issue): Issue {
    const path = getIssuePath(issue)
    if (!this.#dropsRows || !path.some((step) => typeof step === 'number')) return issue
    this.#mapPath ??= createPathMapper(this.#root, this.input, this.#encoding !== 'data')
    const shown = this.#mapPath(path)
    if (shown.every((step, index) => step === path[index])) return issue
    // Some libraries' issues are instances with getters, which a spread would lose.
    const { code, type } = issue as { code?: unknown; type?: unknown }
    return { ...issue, code, type, message: issue.message, path: shown }
  }
}

/** The new issue has no code, so that a `translate` that knows the library's codes leaves it alone. */
function explainSkippedTimes(
  { skippedTimes }: Reading,
  issues: readonly SchemaIssue[],
  getWords: () => Words,
): readonly SchemaIssue[] {
  if (skippedTimes.length === 0) return issues
  const names = new Set(skippedTimes.map((path) => formatFieldName(path)))
  return issues.map((issue) => {
    const path = getIssuePath(issue)
    return names.has(formatFieldName(path)) ? { message: getWords().skippedTime, path } : issue
  })
}

/** A required text field refuses a blank even when its own rules, which were given `''`, let that pass. */
function explainBlanks({ blanks }: Reading, issues: readonly SchemaIssue[], getWords: () => Words): SchemaIssue[] {
  if (blanks.length === 0) return []
  const refused = new Set(issues.map((issue) => formatFieldName(getIssuePath(issue))))
  return blanks
    .filter(({ path }) => !refused.has(formatFieldName(path)))
    .slice(0, Math.max(0, MAX_ISSUES - issues.length))
    .map(({ path, explainMissing }) => {
      const issue = explainMissing()
      return { ...issue, message: issue?.message ?? getWords().required, path }
    })
}
