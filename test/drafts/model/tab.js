// One tab of a browser without JavaScript: its history, and what has been typed into each page of it.
import assert from 'node:assert/strict'
import { listMarks } from './laws.js'

/** One page in a tab's history. */
export class Entry {
  /** What has been typed since the page was loaded, by the name of the field. */
  typed = {}
  /** The content of the latest post from this page that was saved, and the URL of its answer. */
  saved

  /** `post` is the post that the page answers. `work` is what it carries on: that post's, or a draft's. */
  constructor(page, post, work) {
    this.page = page
    this.post = post
    this.hasForm = page.html.includes('id="stored"')
    this.user = this.hasForm ? page.text('#user') : undefined
    /** The marks that the visitor has been shown, and the places that they have changed. */
    this.seen = new Set([...(work?.seen ?? []), ...listMarks(work?.isDraft ? '' : page.html)])
    this.changed = new Set(work?.changed)
    /** The marks that the visitor has entered, and the drafts that this form carries on. */
    this.own = new Set(work?.own)
    this.drafts = new Set(work?.drafts)
  }

  get fields() {
    const shown = [...this.page.formData()].filter(([name]) => /^(?:title|text|rows\[)/.test(name))
    return { ...Object.fromEntries(shown), ...this.typed }
  }

  /** The marks that a post would send. A new file replaces a kept one. */
  get marks() {
    const { file, ...texts } = this.fields
    return listMarks([...Object.values(texts), file?.name ?? this.page.texts('.kept-file')].join(' '))
  }

  findPlace(name) {
    return name.startsWith('rows[') ? this.fields[name.replace(/(\[name\])?$/, '[id]')] : name
  }

  enter(name, mark) {
    this.typed[name] = name === 'file' ? new File([mark], mark) : mark
    this.changed.add(this.findPlace(name))
    this.own.add(mark)
    this.seen.add(mark)
  }

  /** What a post from this page carries on. */
  get work() {
    const { seen, changed, own, drafts } = this
    return structuredClone({ seen, changed, own, drafts })
  }
}

export class Tab {
  #history = []

  constructor(browser) {
    this.browser = browser
  }

  get entry() {
    return this.#history.at(-1)
  }

  get canGoBack() {
    return this.#history.length > 1
  }

  push(entry) {
    this.#history.push(entry)
  }

  pop() {
    assert.ok(this.#history.length > 0)
    return this.#history.pop()
  }
}
