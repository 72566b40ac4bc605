// The files of a post whose form is shown again. A page cannot put a file back into its input, so drafts keeps it, and
// a ticked box stands for it. Without drafts the visitor is asked to choose it again.
import { escapeHtml, formatFieldName, isOversized, type RequestDrafts } from '@pagewright/core'
import type { Field } from '../fields/field.ts'
import type { Words } from '../formats/words.ts'
import { attachFiles, formatKept, listFiles, listKept } from '../read/files.ts'
import type { FormIssue } from '../read/issues.ts'
import { parseName } from '../read/names.ts'
import { formatAttributes } from './attributes.ts'

interface ShownFile {
  readonly name: string
  /** It is `undefined` if the file has to be chosen again. */
  ticket: string | undefined
}

export class ShownFiles {
  readonly #root: Field
  readonly #getWords: () => Words
  readonly #known = new Map<File, ShownFile>()
  readonly #keeping: Promise<unknown>[] = []
  /** By the key of their input. */
  #shown = new Map<string, ShownFile[]>()
  readonly #printed = new Set<string>()

  constructor(root: Field, getWords: () => Words) {
    this.#root = root
    this.#getWords = getWords
  }

  /** Puts the kept files that `body` names into `fields`. Each one that is gone is an issue, so that nothing is saved without it. */
  async open(drafts: RequestDrafts | undefined, body: unknown, fields: unknown) {
    const kept = await Promise.all(
      listKept(body).map(async (each) => ({ ...each, file: await drafts?.openFile(each.ticket) })),
    )
    const attached = this.#attach(fields, kept)
    const replaced = new Set(listFiles(fields).map(({ key }) => key))
    const issues = kept
      .filter(({ file, key }) => file === undefined && !replaced.has(key))
      .map(({ ticket, key }) => ({
        path: parseName(this.#root, key).map((step) => (/^\d+$/.test(step) ? Number(step) : step)),
        message: this.#getWords().chooseFileAgain.replace('{name}', () => drafts?.describeFile(ticket)?.name ?? '…'),
      }))
    return { fields: attached, issues }
  }

  /** As `open()`, for a form that is only shown. Empty files of the same names take the places of the real ones. */
  name(drafts: RequestDrafts | undefined, body: unknown, fields: unknown): unknown {
    const kept = listKept(body).map((each) => {
      const described = drafts?.describeFile(each.ticket)
      const ticket = described?.isKept ? each.ticket : undefined
      return { key: each.key, ticket, file: new File([], described?.name ?? '…') }
    })
    return this.#attach(fields, kept)
  }

  #attach(
    fields: unknown,
    kept: readonly { ticket: string | undefined; key: string; file: File | undefined }[],
  ): unknown {
    const byKey = new Map<string, File[]>()
    for (const { ticket, key, file } of kept) {
      if (file === undefined) continue
      this.#known.set(file, { name: file.name, ticket })
      byKey.set(key, [...(byKey.get(key) ?? []), file])
    }
    return [...byKey].reduce((body, [key, files]) => attachFiles(this.#root, body, key, files), fields)
  }

  /** Starts to keep the files of `input`, apart from those that an issue refuses. */
  show(
    input: unknown,
    issues: readonly FormIssue[],
    drafts: RequestDrafts | undefined,
    request: object | undefined,
  ): void {
    const refused = new Set(issues.map(({ path }) => formatFieldName(path)))
    this.#shown = new Map()
    for (const { key, ownKey, file } of listFiles(input)) {
      if (refused.has(ownKey)) continue
      const shown = this.#known.get(file) ?? this.#keep(file, isOversized(request, file) ? undefined : drafts)
      if (!this.#shown.get(key)?.push(shown)) this.#shown.set(key, [shown])
    }
  }

  #keep(file: File, drafts: RequestDrafts | undefined): ShownFile {
    const kept = drafts?.post?.keepFile(file)
    const shown: ShownFile = { name: file.name, ticket: kept?.ticket }
    this.#known.set(file, shown)
    const keeping = kept?.isKept.then((isKept) => {
      if (!isKept) shown.ticket = undefined
    })
    if (keeping) this.#keeping.push(keeping)
    return shown
  }

  /** Resolves when it is known which files could be kept. */
  wait(): Promise<unknown> {
    return Promise.all(this.#keeping)
  }

  hasKept(key: string): boolean {
    return this.#shown.get(key)?.some(({ ticket }) => ticket !== undefined) ?? false
  }

  /** The HTML for the files of one input. A render gets it only once. */
  print(key: string, form?: unknown): string {
    const files = this.#printed.has(key) ? undefined : this.#shown.get(key)
    if (files === undefined) return ''
    this.#printed.add(key)
    const { keepFile, chooseFileAgain } = this.#getWords()
    const html = files.map(({ name, ticket }) => {
      const text = escapeHtml((ticket ? keepFile : chooseFileAgain).replace('{name}', () => name))
      if (ticket === undefined) return `<span class="notice">${text}</span>`
      const box = formatAttributes({
        type: 'checkbox',
        name: '_kept',
        value: formatKept(ticket, key),
        checked: true,
        form,
      })
      return `<label class="kept-file"><input ${box}> ${text}</label>`
    })
    return html.join('')
  }

  /** The HTML for the files that the template has had no place for. */
  printRest(): string {
    return [...this.#shown.keys()].map((key) => this.print(key)).join('')
  }

  forgetRender(): void {
    this.#printed.clear()
  }
}
