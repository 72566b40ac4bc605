import { escapeHtml, formatFieldName } from '@pagewright/core'
import type { FormIssue } from '../read/issues.ts'
import { type Control, createIdSuffix, toIdPart } from './control.ts'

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
  /** For each key, the field or group whose message has printed that key's id. An id may be in a page only once. */
  readonly #printedBy = new Map<string, string>()
  readonly #withControl = new Set<string>()
  #isAllShown = false

  constructor(issues: readonly FormIssue[], idPrefix: string) {
    this.issues = issues
    this.#idPrefix = toIdPart(idPrefix)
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

  /** `idSuffix` is from `createIdSuffix`. */
  createId(idSuffix: string): string {
    return this.#idPrefix + idSuffix
  }

  /** Whether the control at this key is to be marked as invalid. */
  marks(key: string): boolean {
    if (!this.#first.has(key)) return false
    this.#withControl.add(key)
    return true
  }

  has(key: string): boolean {
    return this.#first.has(key)
  }

  ask(key: string): string | undefined {
    // A page may have thousands of other controls.
    if (key === '' || this.#first.has(key)) this.#asked.add(key)
    return this.#first.get(key)
  }

  askAll(): void {
    this.#isAllShown = true
  }

  /** The message of a group also holds those of its fields that have not been printed, each with the id of its field. */
  print({ key, idSuffix }: Control, hasOneControl: boolean): string | undefined {
    const first = this.ask(key)
    if (first === undefined) return undefined
    const inside = hasOneControl || this.#withControl.has(key) ? undefined : this.#inside.get(key)
    const content = (inside && this.#printInside(key, inside)) || toHtml(first)
    const id = this.#claim(key, key) ? ` id="${escapeHtml(this.createId(idSuffix))}"` : ''
    return `<span${id} class="error"${key === '' ? ' role="alert"' : ''}>${content}</span>`
  }

  #printInside(key: string, inside: readonly string[]): string | undefined {
    const parts = inside
      .filter((each) => this.#claim(each, key))
      .map((each) => this.#own.get(each) as FormIssue)
      .map(
        ({ path, message }) =>
          `<span id="${escapeHtml(this.createId(createIdSuffix(path)))}">${toHtml(message)}</span>`,
      )
    const own = this.#own.get(key)
    return parts.length === 0 ? undefined : (own ? [toHtml(own.message), ...parts] : parts).join(' ')
  }

  #claim(key: string, by: string): boolean {
    if (!this.#printedBy.has(key)) this.#printedBy.set(key, by)
    return this.#printedBy.get(key) === by
  }

  /** The issues that the template has not asked for. There are none to move unless it shows the form's own message. */
  listUnshown(): FormIssue[] {
    return this.#asked.has('') ? this.#listUnasked() : []
  }

  /** The issues that no visitor would see, because the template does not show the form's own message either. */
  listLost(): FormIssue[] {
    return this.#asked.has('') ? [] : this.#listUnasked()
  }

  #listUnasked(): FormIssue[] {
    if (this.#isAllShown) return []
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
export function listGroups({ path }: Pick<FormIssue, 'path'>): string[] {
  const groups: string[] = []
  for (let depth = 0; depth < path.length - 1; depth++) {
    groups.push(depth === 0 ? String(path[0]) : `${groups[depth - 1]}[${path[depth]}]`)
  }
  return groups
}

const toHtml = (message: string) => escapeHtml(String(message))
