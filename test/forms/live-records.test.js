// `form.live()` together with records, copies, logins and the drafts plugin.

import drafts from '@pagewright/drafts'
import session from '@pagewright/session'
import { describe, expect, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { projectWith } from '../support/files.js'
import { html, startLive } from './live-support.js'
import { code } from './support.js'

const inChromium = browserTests()
const withPageCache = browserTests({ backForwardCache: true })
const inFirefox = browserTests({ browser: 'firefox', backForwardCache: true })

function inBoth(name, run) {
  inChromium(`${name} (Chromium)`, run)
  inFirefox(`${name} (Firefox)`, run)
}

const secret = 'a'.repeat(32)
const file = (name) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(`in ${name}`) })
const withDrafts = (app) => app.register(drafts, { secret, dir: projectWith({ '.keep': '' }) })
const loading = ({ page }, act) => Promise.all([page.waitForEvent('load'), act()])
const countNotes = ({ page }) => page.locator('.notice').count()

describe('with drafts', () => {
  const PAGE = code(`definePage({ actions: {
    default: action(v.form({
      title: v.text(),
      text: v.text().optional(),
      rows: v.list(v.form({ name: v.text().optional(), photo: v.file().optional() })).default([]),
    }), async ({ data, fail, request }) => {
      if (data.title === 'late') return fail({ title: 'Just gone.' })
      if (data.title === 'broken') throw new Error('Broken.')
      const rows = await Promise.all(data.rows.map(async ({ name, photo }) => [name, await photo?.text()]))
      request.server.saved.push({ ...data, rows })
      return redirect('/done')
    }),
    close: () => {},
  } })`)

  function start(open, { library, attributes = '' } = {}) {
    const template = `<form <%= form.attrs() %> ${attributes}><%= form.hidden() %><%= form.live() %><%= form.message() %>
      <%= form.field('title') %><%= form.field('text') %>
      <% for (const row of form.rows('rows')) { %><%= form.field(row + '[name]') %><%= form.field(row + '[photo]') %>
      <%= form.removeRow(row, 'Remove') %><% } %><%= form.addRow('rows', 'Add') %>
      <button>Save</button><button name="_action" value="close">Close</button><%= form.leave('/done', 'Later') %></form>`
    return startLive(open, { 'index.ejs': html(template, library), 'index.ejs.js': PAGE }, { before: withDrafts })
  }

  inBoth(
    'kept files follow their rows through a refresh and a new visit, and a double click saves once',
    async (open) => {
      const site = await start(open)
      const { app, page, field, press, shows, says } = site
      await field('title').fill('late')
      await field('rows[0][photo]').setInputFiles(file('a.txt'))
      await press('Add')
      await field('rows[1][name]').fill('b')
      await field('rows[1][photo]').setInputFiles(file('b.txt'))
      await loading(site, () => press('Save'))
      await says('Just gone.')

      await page.goto(site.origin)
      await says('b.txt')
      await press('Remove')
      await shows({ 'rows[0][name]': 'b', 'rows[1][name]': null })
      await press('Add')
      await field('rows[1][photo]').setInputFiles(file('c.txt'))
      await field('title').fill('Trip')
      await page.getByRole('button', { name: 'Save' }).dblclick()
      await says('Done')
      const rows = [
        ['b', 'in b.txt'],
        [undefined, 'in c.txt'],
      ]
      expect([app.saved, site.problems]).toEqual([[{ title: 'Trip', rows }], []])
      await page.goto(site.origin)
      expect([await site.readStorage(), await countNotes(site)]).toEqual(['', 0])
    },
  )

  inBoth('a draft and newer text in the tab make one form under one note, and Discard removes both', async (open) => {
    const site = await start(open)
    const { page, field, press, shows, says } = site
    await field('title').fill('broken')
    await field('rows[0][photo]').setInputFiles(file('a.txt'))
    await loading(site, () => press('Save'))
    await page.goto(site.origin)
    await field('text').fill('Newer')
    await press('Add')
    await field('rows[1][name]').fill('b')
    await page.reload()
    await shows({ title: 'broken', text: 'Newer', 'rows[1][name]': 'b' })
    await says('a.txt')
    expect(await countNotes(site)).toBe(1)

    await loading(site, () => press('Discard it'))
    await shows({ title: '', text: '', 'rows[1][name]': null })
    expect([await site.readStorage(), await countNotes(site)]).toEqual(['', 0])
  })

  inChromium('an older draft does not hide text whose post never arrived', async (open) => {
    const site = await start(open, { library: 'htmx', attributes: 'hx-post="/" hx-target="body"' })
    const { app, page, field, press, shows, says } = site
    await field('title').fill('broken')
    await press('Save')
    await says('That did not go through')
    await field('title').fill('Trip')
    await page.route(`${site.origin}/`, (route) =>
      route.request().headers()['hx-request'] ? route.abort() : route.continue(),
    )
    await Promise.all([page.waitForEvent('requestfailed', (each) => each.headers()['hx-request']), press('Save')])
    await page.unrouteAll()
    await page.reload()
    await shows({ title: 'Trip' })
    await press('Save')
    await says('Done')
    await page.goto(site.origin)
    expect([app.saved.length, await site.readStorage(), await countNotes(site)]).toEqual([1, '', 0])
  })

  inChromium('another button and leave() keep the text and the file, with no second note', async (open) => {
    const site = await start(open)
    const { app, page, field, press, shows, says } = site
    await field('title').fill('Trip')
    await field('rows[0][photo]').setInputFiles(file('a.txt'))
    await loading(site, () => press('Close'))
    await field('text').fill('More')
    expect(await countNotes(site)).toBe(1)
    await loading(site, () => press('Later'))
    await page.goto(site.origin, { waitUntil: 'networkidle' })
    await shows({ title: 'Trip', text: 'More' })
    expect(await countNotes(site)).toBe(0)
    await press('Save')
    await says('Done')
    expect(app.saved).toEqual([{ title: 'Trip', text: 'More', rows: [[undefined, 'in a.txt']] }])
  })

  inChromium('text whose post was pending during a reload is not saved twice', async (open) => {
    const site = await start(open, { library: 'turbo' })
    const { app, page, field, press, shows, says } = site
    await field('title').fill('Trip')
    await press('Add')
    await field('rows[1][name]').fill('b')
    const held = site.holdNext('post')
    await press('Save')
    const release = await held
    await page.reload()
    await shows({ title: 'Trip' })
    release()
    await vi.waitFor(() => expect(app.saved).toHaveLength(1), 10_000)
    await page.reload()
    await says('This is what you typed earlier')
    await press('Save')
    await says('Done')
    expect(app.saved).toHaveLength(1)
  })

  async function failIn(site, page, title, text) {
    await page.bringToFront()
    await page.locator('[name=title]').fill(title)
    if (text) await page.locator('[name=text]').fill(text)
    await page.locator('[name="rows[0][photo]"]').setInputFiles(file(title))
    site.hold = (kind, _, reply) => kind !== 'refresh' && reply.redirect('/done?login', 303)
    await loading({ page }, () => page.getByRole('button', { name: 'Save' }).click())
    site.hold = undefined
  }

  async function openTab({ page, origin }) {
    const tab = await page.context().newPage()
    await tab.goto(origin)
    return tab
  }

  for (const order of [
    ['first', 'second'],
    ['second', 'first'],
  ]) {
    inChromium(`two tabs each get their own draft and files back, if the ${order[0]} saves first`, async (open) => {
      const site = await start(open)
      const tabs = { first: site.page, second: await openTab(site) }
      await failIn(site, tabs.first, 'first')
      await failIn(site, tabs.second, 'second', 'Only here')
      for (const name of order) {
        const tab = tabs[name]
        await tab.bringToFront()
        for (const _visit of [1, 2]) {
          await tab.goto(site.origin)
          await tab.getByText(`Keep “${name}”`).waitFor()
          await tab.locator('[name="rows[0][name]"]').fill(name)
        }
        expect(await tab.locator('.notice').count()).toBe(1)
        await loading({ page: tab }, () => tab.getByRole('button', { name: 'Save' }).click())
      }
      const expected = { first: {}, second: { text: 'Only here' } }
      expect(site.app.saved).toEqual(
        order.map((name) => ({ title: name, ...expected[name], rows: [[name, `in ${name}`]] })),
      )
      expect(await (await openTab(site)).locator('.notice').count()).toBe(0)
    })
  }

  inChromium("text that was never sent does not mix with another tab's draft, nor delete it", async (open) => {
    const site = await start(open)
    const { app, page, field, press, shows, says } = site
    await field('title').fill('Mine')
    await failIn(site, await openTab(site), 'Theirs', 'Only there')
    await page.bringToFront()
    await page.reload()
    await shows({ title: 'Mine', text: '', _kept: null })
    await loading(site, () => press('Save'))
    expect(app.saved).toEqual([{ title: 'Mine', rows: [] }])
    await page.goto(site.origin)
    await says('Keep “Theirs”')
  })

  inChromium('text that was typed over a draft comes back whole when that draft has gone', async (open) => {
    const site = await start(open)
    const other = await openTab(site)
    await failIn(site, other, 'Theirs', 'From the draft')
    await site.page.reload()
    await site.field('title').fill('Mine')
    await other.goto(site.origin)
    await loading({ page: other }, () => other.getByRole('button', { name: 'Discard it' }).click())
    await site.page.reload()
    await site.shows({ title: 'Mine', text: 'From the draft' })
  })

  inChromium('the box of a kept file is unticked while another file is chosen', async (open) => {
    const site = await start(open)
    const { page, field, shows } = site
    await failIn(site, page, 'a.txt')
    await page.goto(site.origin)
    await shows({ _kept: true })
    await field('rows[0][photo]').setInputFiles(file('b.txt'))
    await shows({ _kept: false })
    await field('rows[0][photo]').setInputFiles([])
    await shows({ _kept: true })
  })

  inChromium('a chosen file that a reload has lost is asked for', async (open) => {
    const { page, field, says } = await start(open)
    await field('title').fill('Trip')
    await field('rows[0][photo]').setInputFiles(file('a.txt'))
    await page.reload()
    await says('Please choose your files again.')
  })
})

for (const [how, plugin] of Object.entries({ 'with drafts': withDrafts, 'without drafts': () => {} })) {
  describe(`records, ${how}`, () => {
    const PAGE = code(`definePage({ actions: { default: action(
      v.form({
        title: v.text(),
        place: v.text(),
        on: v.checkbox(),
        note: v.text().nullable().default(null).when('on'),
        rows: v.list(v.form({ id: v.integer().optional(), name: v.text(), code: v.text().optional() })).default([]),
      }),
      ({ request, key, changes }) => void Object.assign(request.server.records[key], changes),
      { record: ({ request, key }) => structuredClone(request.server.records[key]) },
    ) } })`)
    const TEMPLATE = html(`<% for (const key of ['a', 'b']) { const copy = form.for(key) %>
      <form <%= copy.attrs() %> id="<%= key %>"><%= copy.hidden() %><%= copy.live() %><%= copy.message() %>
      <% for (const name of ['title', 'place', 'on', 'note']) { %><%= copy.field(name) %><% } %>
      <% for (const row of copy.rows('rows', 0)) { %><%= copy.field(row + '[id]', { type: 'hidden' }) %>
      <%= copy.field(row + '[name]') %><%= copy.field(row + '[code]', { autocomplete: 'off' }) %><%= copy.removeRow(row, 'Remove') %><% } %>
      <%= copy.addRow('rows', 'Add') %><button>Save</button></form><% } %>`)

    async function start(open) {
      const rows = [1, 2].map((id) => ({ id, name: `Row ${id}`, code: `hush ${id}` }))
      const stored = { title: 'Old', place: 'Old', on: true, note: 'Old', rows }
      const records = { a: structuredClone(stored), b: structuredClone(stored) }
      async function before(app) {
        await plugin(app.decorate('records', records))
        // Otherwise Back may show the earlier response.
        app.addHook('onRequest', async (_, reply) => void reply.header('cache-control', 'no-store'))
      }
      const site = await startLive(open, { 'index.ejs': TEMPLATE, 'index.ejs.js': PAGE }, { before })
      const inB = (selector) => site.page.locator(`#b ${selector}`)
      const pressInB = (name) => inB(`button:text-is("${name}")`).first().click()
      return Object.assign(site, { stored, records, inB, pressInB })
    }

    inBoth("a copy's refreshed and restored text merges with what another person has saved", async (open) => {
      const site = await start(open)
      const { page, stored, records, inB, pressInB } = site
      await inB('[name=title]').fill('Mine')
      records.b.place = 'Theirs'
      await pressInB('Remove')
      await inB('[name="rows[1][name]"]').waitFor({ state: 'detached' })
      records.b.rows[1].name = 'Their row'
      await page.reload()
      await inB('.notice').waitFor()
      expect(await site.readStorage()).not.toContain('hush')
      await loading(site, () => pressInB('Save'))
      const rows = [{ id: 2, name: 'Their row', code: 'hush 2' }]
      expect(records).toEqual({ a: stored, b: { ...stored, title: 'Mine', place: 'Theirs', rows } })
      expect([await site.readStorage(), await countNotes(site), site.problems]).toEqual(['', 0, []])
    })

    inChromium('a field that no longer applies is hidden, and its stored value is cleared', async (open) => {
      const site = await start(open)
      await site.inB('[name=on]').uncheck()
      await site.inB('[name=note]').waitFor({ state: 'hidden' })
      expect(await site.page.locator('#a [name=note]').isVisible()).toBe(true)
      await loading(site, () => site.pressInB('Save'))
      expect(site.records).toEqual({ a: site.stored, b: { ...site.stored, on: false, note: null } })
    })

    inChromium('a conflict at a field that does not apply is not hidden', async (open) => {
      const site = await start(open)
      const { page, records, inB, pressInB } = site
      await inB('[name=on]').uncheck()
      await inB('[name=note]').waitFor({ state: 'hidden' })
      records.b.note = 'Theirs'
      await loading(site, () => pressInB('Save'))
      await page.locator('#a [name=on]').uncheck()
      await page.locator('#a [name=note]').waitFor({ state: 'hidden' })
      await page.waitForLoadState('networkidle')
      expect(await inB('.field:has([name=note]) .error').isVisible()).toBe(true)
    })

    inChromium("after a save and Back, the browser's memory of the text does not hide a later change", async (open) => {
      const site = await start(open)
      const { page, records, inB, pressInB } = site
      await inB('[name=title]').fill('Mine')
      await loading(site, () => pressInB('Save'))
      await page.goto(`${site.origin}/done`)
      records.b.title = 'Theirs'
      await page.goBack()
      await page.goBack({ waitUntil: 'networkidle' })
      await vi.waitFor(async () => expect(await inB('[name=title]').inputValue()).toBe('Theirs'), 10_000)
      expect(await site.readStorage()).toBe('')
    })
  })
}

inChromium('without a record, the note says that the defaults have changed since', async (open) => {
  const stored = { title: 'Old' }
  const files = {
    'index.ejs': html(
      `<% form.defaults(stored) %><form method="post"><%= form.live() %><%= form.field('title') %></form>`,
    ),
    'index.ejs.js': code(`definePage({ load: ({ request }) => ({ stored: request.server.stored }),
      actions: { default: action(v.form({ title: v.text() }), save) } })`),
  }
  const { page, field, press, shows } = await startLive(open, files, {
    before: (app) => void app.decorate('stored', stored),
  })
  await field('title').fill('Mine')
  await page.reload()
  expect(await page.locator('.notice').textContent()).not.toContain('has changed')
  stored.title = 'Theirs'
  for (const title of ['Mine, again', 'Mine, once more']) {
    await page.reload()
    expect(await page.locator('.notice').textContent()).toContain('The saved version has changed since.')
    await field('title').fill(title)
  }
  await press('Discard')
  await shows({ title: 'Theirs' })
})

describe('the next user of a tab', () => {
  const files = {
    'index.ejs': html(`<form method="post"><%= form.live() %><%= form.field('title') %></form>`),
    'index.ejs.js': code('definePage({ actions: { default: action(v.form({ title: v.text() }), save) } })'),
  }
  async function withSessions(app) {
    await app.register(session, { secret })
    app.get('/in/:user', async ({ session, params }, reply) => {
      await session.login(params.user)
      return reply.redirect('/done')
    })
  }

  for (const [how, run] of Object.entries({
    'loaded again': inChromium,
    'from the cache': withPageCache,
    'in Firefox': inFirefox,
  })) {
    run(`does not get the text by going back to a page that is ${how}`, async (open) => {
      const { page, origin, field, shows, says } = await startLive(open, files, { before: withSessions, path: '/in/1' })
      const go = (step) =>
        page.evaluate((to) => void setTimeout(() => (to ? location.assign(to) : history.back())), step)
      await page.goto(origin)
      await field('title').fill('Private')
      await go('/done')
      await says('Done')
      await go()
      await shows({ title: 'Private' })
      await vi.waitFor(async () => expect(await page.evaluate(() => document.forms[0].style.opacity)).toBe(''), 10_000)
      await go('/in/2')
      await says('Done')
      await go()
      await shows({ title: '' })
      expect(await page.evaluate(() => document.body.textContent)).not.toContain('typed earlier')
    })
  }

  for (const [how, setUp] of Object.entries({
    'another plugin sets request.user': (app, find) =>
      void app.addHook('onRequest', async (request) => void Object.assign(request, { user: find() })),
    'only drafts is told of the user': (app, user) => app.register(drafts, { secret, user }),
  })) {
    inChromium(`does not get it where ${how}`, async (open) => {
      let user = { id: 1 }
      const before = (app) => setUp(app, () => user)
      const { page, field, shows, readStorage } = await startLive(open, files, { before })
      await field('title').fill('Private')
      await page.reload()
      await shows({ title: 'Private' })
      user = { id: 2 }
      await page.reload()
      await shows({ title: '' })
      expect(await readStorage()).toBe('')
    })
  }
})
