// Two visitors with two tabs each, who work on one record and file new ones. The first browser is shared by two users.
import assert from 'node:assert/strict'
import { createClient } from '@pagewright/testing'
import { checkActsOnce, checkNothingUndone, checkSaved, checkShown, listMarks } from './laws.js'
import { Entry, Tab } from './tab.js'

let lastId = 0
const createMark = (kind = 'mark') => `${kind}${++lastId}`
const pick = (list, number) => list[number % list.length]

export class Journey {
  #site
  #urls
  #tabs
  /** The work that the site owes its visitors, by an id: posts that it has neither saved nor shown again. */
  #drafts = new Map()
  #saved = new Set()
  /** How often each kind of thing has happened, to show that the journeys get there. */
  #counts

  constructor(site, counts) {
    const id = String(++lastId)
    const rows = [1, 2].map((number) => ({ id: `${id}-${number}`, name: createMark() }))
    site.db.records.set(id, { id, title: createMark(), rows })
    this.#site = site
    this.#counts = counts
    this.#urls = [`/private/edit/${id}`, `/private/new/${id}`]
    const browsers = [['ada', 'ada', 'cy'], ['bea']].map((users) => ({ users, client: createClient(site) }))
    this.#tabs = browsers.flatMap((browser) => [new Tab(browser), new Tab(browser)])
  }

  async run(steps) {
    for (const [index, tab] of this.#tabs.entries()) {
      if (index % 2 === 0) await this.logIn(tab, 0)
      await this.open(tab, index === 1 ? 1 : 0)
    }
    for (const [step, index, number] of steps) {
      const tab = this.#tabs[index]
      if (!tab.entry.hasForm && NEEDS_FORM.includes(step)) await this.open(tab, number >> 2)
      if (tab.entry.hasForm || !NEEDS_FORM.includes(step)) await this[step](tab, number)
    }
    await this.#collectDrafts()
  }

  #count(name) {
    this.#counts[name] = (this.#counts[name] ?? 0) + 1
  }

  async open(tab, number) {
    tab.push(await this.#get(tab.browser, pick([...this.#urls, this.#urls[0]], number)))
  }

  async logIn({ browser }, number) {
    await (await browser.client.get('/login')).submit({ name: pick(browser.users, number) })
  }

  logOut({ browser }) {
    return browser.client.get('/logout')
  }

  restart() {
    return this.#site.restart()
  }

  type({ entry }, number) {
    const names = Object.keys(entry.fields).filter((name) => !/\[id\]$|^file$/.test(name))
    entry.enter(pick(names, number), createMark())
  }

  typeWrongly({ entry }, number) {
    entry.enter('title', createMark(pick(['invalid', 'taken'], number)))
  }

  chooseFile({ entry }) {
    entry.enter('file', createMark())
  }

  submit(tab) {
    return this.#send(tab, this.#createPost(tab, 'Save'))
  }

  failAction(tab) {
    return this.#send(tab, this.#createPost(tab, 'Save'), { headers: { 'x-fail': '1' } })
  }

  doubleClick(tab, number) {
    const first = { 'x-unseen': '1', ...(number % 4 === 0 && { 'x-fail': '1' }) }
    return this.#send(tab, this.#createPost(tab, 'Save'), { first })
  }

  async submitTogether(tab, number) {
    const other = pick(
      this.#tabs.filter((each) => each !== tab),
      number,
    )
    await Promise.all([tab, other].filter(({ entry }) => entry.hasForm).map((each) => this.submit(each)))
  }

  addRow(tab) {
    return this.#send(tab, this.#createPost(tab, 'Add'))
  }

  async removeRow(tab, number) {
    const rows = Object.keys(tab.entry.fields).flatMap((name) => /^(rows\[\d+\])\[name/.exec(name)?.[1] ?? [])
    if (rows.length === 0) return
    const row = pick(rows, number)
    const post = this.#createPost(tab, `Remove ${row}`)
    post.work.changed.add(tab.entry.findPlace(row))
    post.marks = post.marks.filter((mark) => mark !== tab.entry.fields[`${row}[name]`])
    await this.#send(tab, post)
  }

  leave(tab) {
    return this.#send(tab, this.#createPost(tab, 'Later'))
  }

  /** A page that answers a post sends that post again. */
  async reload(tab) {
    const { page, post } = tab.pop()
    if (post) await this.#send(tab, post)
    else tab.push(await this.#get(tab.browser, page.url))
  }

  /** The page comes from the back/forward cache as it was left, or else it is loaded again. */
  async goBack(tab, number) {
    if (!tab.canGoBack) return
    tab.pop()
    if (number % 3 === 0) await this.reload(tab)
  }

  async goBackAndSubmit(tab) {
    await this.goBack(tab, 1)
    if (tab.entry.hasForm) await this.submit(tab)
  }

  #createPost({ entry }, button) {
    const { typed, work, fields } = entry
    const content = JSON.stringify({ ...fields, file: fields.file?.name })
    return {
      entry,
      button,
      content,
      work,
      typed: { ...typed },
      marks: entry.marks.filter((mark) => work.own.has(mark)),
    }
  }

  async #send(tab, post, { headers, first } = {}) {
    const { entry, button, content, work } = post
    // What a page has saved already, someone else may have replaced since.
    const marks = post.marks.filter((mark) => !this.#saved.has(mark) || entry.page.url !== this.#urls[0])
    const id = String(++lastId)
    const click = (more) => entry.page.submit(post.typed, { button, headers: { 'x-post': id, ...more } })
    const [, answer] = await Promise.all([first && click(first), click(headers)])
    const runs = this.#site.db.runs.slice(-5).filter((run) => run.post === id)
    const earlier = button === 'Save' && entry.saved?.content === content ? entry.saved.url : undefined
    checkActsOnce({ runs, earlier, answer })

    const next = new Entry(answer, answer.url === entry.page.url ? post : undefined, work)
    tab.push(next)
    if (earlier) return this.#count('repeat')
    if (next.hasForm) {
      for (const draft of entry.drafts) next.drafts.add(draft)
      // The first click may have left a draft, which the visitor no longer needs.
      if (first?.['x-fail']) {
        for (const draft of [...work.drafts, ...entry.drafts])
          Object.assign(this.#drafts.get(draft) ?? {}, { isOwed: false })
        this.#drafts.set(id, { ...post, marks, browser: tab.browser, isOwed: false })
        for (const { drafts } of [entry, next]) drafts.add(id)
      }
      this.#count(answer.html.includes('Someone else') ? 'conflict' : 'shownAgain')
      return checkShown(answer, next.marks, marks)
    }

    for (const draft of work.drafts) this.#drafts.delete(draft)
    for (const draft of entry.drafts) this.#drafts.delete(draft)
    if (runs.length === 1) {
      this.#count(work.drafts.size > 0 ? 'savedFromDraft' : 'saved')
      entry.saved = { content, url: answer.url }
      checkNothingUndone(runs[0], work)
      for (const mark of marks) this.#saved.add(mark)
      return checkSaved(runs[0], marks)
    }
    this.#count('kept')
    this.#drafts.set(id, { ...post, marks, browser: tab.browser, isOwed: true })
    entry.drafts.add(id)
  }

  async #get(browser, url) {
    const page = await browser.client.get(url)
    const plain = new Entry(page)
    if (!plain.hasForm || plain.page.texts('[name=_discard]').length + plain.marks.length === 0) return plain

    const isOwn = ({ entry, browser: own }) => own === browser && entry.page.url === url && entry.user === plain.user
    const stored = listMarks(JSON.stringify(this.#site.db.records.get(url.split('/').at(-1))))
    const isDraft = page.texts('[name=_discard]').length > 0 || plain.marks.some((mark) => !stored.includes(mark))
    if (!isDraft) return plain

    // The token names the draft that its form carries on.
    const token = page.formData().get('_token').split('.')[5].slice(0, 32)
    const isCarried = ({ entry }) => entry.page.formData().get('_token').split('.')[1] === token
    const [id, draft] = [...this.#drafts].findLast(([, each]) => isOwn(each) && isCarried(each)) ?? []
    assert.ok(draft, `${plain.user} is shown ${plain.marks}, which is not their unsaved work.`)
    checkShown(page, plain.marks, draft.marks)
    this.#count('restored')
    return new Entry(page, undefined, { ...draft.work, isDraft: true, drafts: [id] })
  }

  /** Each user opens each form, and discards one draft after the other. By then all unsaved work must have shown. */
  async #collectDrafts() {
    for (const [id, { browser, entry, marks, isOwed }] of this.#drafts) {
      if (!isOwed) continue
      await this.logIn({ browser }, browser.users.indexOf(entry.user))
      const stored = listMarks(JSON.stringify(this.#site.db.records.get(entry.page.url.split('/').at(-1))))
      while (this.#drafts.has(id) && marks.some((mark) => !stored.includes(mark))) {
        const { page, drafts } = await this.#get(browser, entry.page.url)
        assert.ok(drafts.size > 0, `${marks} was sent, and is neither saved nor kept.`)
        for (const shown of drafts) this.#drafts.delete(shown)
        const button = page.texts('[name=_discard]').length > 0 ? 'Discard it' : 'Save'
        await page.submit(button === 'Save' ? { title: '' } : {}, { button })
      }
    }
  }
}

const NEEDS_FORM = [
  ...['type', 'typeWrongly', 'chooseFile', 'addRow', 'removeRow', 'leave'],
  ...['submit', 'doubleClick', 'submitTogether', 'failAction'],
]

/** How often each step is taken, beside the others. */
export const WEIGHTS = {
  type: 12,
  typeWrongly: 1,
  chooseFile: 3,
  submit: 6,
  doubleClick: 3,
  submitTogether: 2,
  failAction: 2,
  addRow: 2,
  removeRow: 1,
  leave: 1,
  reload: 2,
  goBack: 2,
  goBackAndSubmit: 2,
  open: 2,
  logOut: 1,
  logIn: 3,
  restart: 0.2,
}
