import { escapeHtml, formatFieldName } from '@pagewright/core'
import type { FormIssue } from '../read/issues.ts'

/** How many issues without a place of their own are added to the message of the whole form. */
const MAX_MOVED = 10

/** The issues of a failed post, and which of them the template has shown. Keys are names such as `rows[0][sku]`. */
export class Messages {
  readonly issues: readonly FormIssue[]
  readonly #idPrefix: string
  /** The first issue at each key. */
  readonly #own = new Map<string, FormIssue>()
  /** For each group, the keys inside it that have an issue. */
  readonly #inside = new Map<string, string[]>()
  /** The first message at each key or inside it. */
  readonly #first = new Map<string, string>()
  readonly #asked = new Set<string>()
  /** For each key, the key whose message holds the element with its id. An id may be in a page only once. */
  readonly #printedBy = new Map<string, string>()
  readonly #withControl = new Set<string>()
  #isAllShown = false

  constructor(issues: readonly FormIssue[], idPrefix: string) {
    this.issues = issues
    this.#idPrefix = idPrefix
    for (const issue of issues) {
      const key = formatFieldName(issue.path)
      if (this.#own.has(key)) continue
      this.#own.set(key, issue)
      for (const group of listGroups(issue)) {
        if (!this.#first.has(group)) this.#first.set(group, issue.message)
        if (!this.#inside.get(group)?.push(key)) this.#inside.set(group, [key])
      }
      if (!this.#first.has(key)) this.#first.set(key, issue.message)
    }
  }

  createId(path: readonly (string | number)[]): string {
    return [this.#idPrefix, ...path, 'error'].join('-').replace(/\s/g, '_')
  }

  /** Whether the control at this key is to be marked as invalid. */
  marks(key: string): boolean {
    if (!this.#first.has(key)) return false
    this.#withControl.add(key)
    return true
  }

  ask(key: string): string | undefined {
    this.#asked.add(key)
    return this.#first.get(key)
  }

  askAll(): void {
    this.#isAllShown = true
  }

  /** The message of a group also holds those of its fields that have not been printed, each with the id of its field. */
  print(key: string, path: readonly string[], hasOneControl: boolean): string | undefined {
    const first = this.ask(key)
    if (first === undefined) return undefined
    const inside = hasOneControl || this.#withControl.has(key) ? [] : (this.#inside.get(key) ?? [])
    const parts = inside.flatMap((each) => {
      const issue = this.#own.get(each) as FormIssue
      return this.#claim(each, key)
        ? `<span id="${escapeHtml(this.createId(issue.path))}">${toHtml(issue.message)}</span>`
        : []
    })
    const own = this.#own.get(key)?.message
    const content =
      parts.length === 0 ? toHtml(first) : [...(own === undefined ? [] : [toHtml(own)]), ...parts].join(' ')
    const id = this.#claim(key, key) ? ` id="${escapeHtml(this.createId(path))}"` : ''
    return `<span${id} class="error"${key === '' ? ' role="alert"' : ''}>${content}</span>`
  }

  #claim(key: string, by: string): boolean {
    if (!this.#printedBy.has(key)) this.#printedBy.set(key, by)
    return this.#printedBy.get(key) === by
  }

  /** The issues that a template which shows the message of the whole form has not asked for. */
  listUnshown(): FormIssue[] {
    if (this.#isAllShown || !this.#asked.has('')) return []
    const isAsked = (key: string) => this.#asked.has(key)
    return [...this.#own].flatMap(([key, issue]) => (isAsked(key) || listGroups(issue).some(isAsked) ? [] : issue))
  }

  /** Adds these texts to the message of the whole form. */
  addToForm(texts: readonly string[]): void {
    const own = this.#first.get('')
    const all = [...new Set([...(own === undefined ? [] : [own]), ...texts])]
    if (all.length > 0) this.#first.set('', all.slice(0, MAX_MOVED + 1).join(' '))
  }
}

/** The keys of the groups that an issue is in, apart from the form itself. */
function listGroups({ path }: FormIssue): string[] {
  return path.slice(1).map((_, index) => formatFieldName(path.slice(0, index + 1)))
}

const toHtml = (message: string) => escapeHtml(String(message))
