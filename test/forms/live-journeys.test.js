// What `form.live()` does beyond checks: refreshing, conditions, kept text and failures, in Chromium and Firefox.

import { once } from 'node:events'
import { join } from 'node:path'
import body from '@pagewright/body'
import { mount } from '@pagewright/express'
import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import session, { memoryStore } from '@pagewright/session'
import views from '@pagewright/views'
import express from 'express'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { projectWith } from '../support/files.js'
import { html, POLICY, startLive } from './live-support.js'
import { code, siteWith } from './support.js'

const inChromium = browserTests()
const withPageCache = browserTests({ backForwardCache: true })
const inFirefox = browserTests({ browser: 'firefox', backForwardCache: true })

function inBoth(name, run, chromium = inChromium) {
  chromium(`${name} (Chromium)`, run)
  inFirefox(`${name} (Firefox)`, run)
}

const ORDER = code(`definePage({ actions: {
  default: action(v.form({
    title: v.text(v.stringLength({ min: 3 })),
    country: v.choice(['US', 'DE']).default('US'),
    state: v.text().optional(),
    pin: v.password().optional(),
    rows: v.list(v.form({ name: v.text().optional(), photo: v.file().optional() })).default([]),
  }), (context) => {
    if (context.data.title === 'late') return context.fail({ title: 'Just gone.' })
    if (context.data.title === 'broken') throw new Error('Broken.')
    if (context.data.title.startsWith('/')) throw redirect(context.data.title)
    return save(context) ?? redirect('/done')
  }),
  close: () => {},
} })`)

const orderForm = (attributes = '') => `<form <%= form.attrs() %> ${attributes}><%= form.hidden() %><%= form.live() %>
<%= form.message() %><%= form.field('title') %><%= form.field('country', { refresh: true }) %>
<%= form.field('state', { choices: form.value('country') === 'DE' ? ['BY', 'HH'] : ['CA', 'NY'] }) %>
<%= form.refresh('Update') %><noscript><input name="noscript"></noscript><%= form.field('pin') %>
<% for (const row of form.rows('rows')) { %><div><%= form.field(row + '[name]') %><%= form.field(row + '[photo]') %>
<%= form.removeRow(row, 'Remove') %><button type="button" hx-get="/done" hx-target="#out">Peek</button></div><% } %>
<%= form.addRow('rows', 'Add') %><button>Save</button><button name="_action" value="close">Close</button></form>
<input name="outside"><p id="out"></p><a href="/done">Away</a>`

const startOrder = (open, { library, attributes, ...settings } = {}) =>
  startLive(open, { 'index.ejs': html(orderForm(attributes), library), 'index.ejs.js': ORDER }, settings)

const photo = (name) => ({ name, mimeType: 'image/png', buffer: Buffer.from(name) })
const listKinds = ({ posts }) => posts.map(({ kind }) => kind).filter((kind) => kind !== 'check')
const withGerman = (more) => (app) =>
  app.register(i18n, { locales: ['en', 'de'], dir: projectWith({ 'en.json': '{}', 'de.json': '{}' }), ...more })

describe('refreshing', () => {
  inBoth('rows come and go in place, and files and passwords stay with their fields', async (open) => {
    const site = await startOrder(open)
    const { app, page, field, press, shows } = site
    await field('outside').fill('stays')
    await field('title').fill('Trip')
    await field('pin').fill('hush')
    await field('rows[0][photo]').setInputFiles(photo('a.png'))
    for (const [index, name] of [
      [1, 'b'],
      [2, 'c'],
    ]) {
      await press('Add')
      await page.locator(`[name="rows[${index}][name]"]:focus`).waitFor()
      await page.keyboard.type(name)
    }
    await field('rows[2][photo]').setInputFiles(photo('c.png'))
    await press('Remove')
    await shows({
      'rows[0][name]': 'b',
      'rows[0][photo]': '',
      'rows[1][name]': 'c',
      'rows[1][photo]': 'c.png',
      'rows[2][name]': null,
      pin: 'hush',
      outside: 'stays',
      noscript: null,
    })
    expect(await page.locator(':focus').textContent()).toBe('Add')
    expect(JSON.stringify(site.posts.filter(({ kind }) => kind === 'refresh'))).not.toMatch(/hush|png/)

    await press('Save')
    await page.getByText('Done').waitFor()
    const [{ rows, pin }] = app.saved
    expect([pin, rows.map(({ name, photo }) => [name, photo?.name])]).toEqual([
      'hush',
      [
        ['b', undefined],
        ['c', 'c.png'],
      ],
    ])
    expect([listKinds(site), site.problems]).toEqual([['refresh', 'refresh', 'refresh', 'post'], []])
  })

  inBoth('choices follow another field, and what is typed meanwhile keeps its caret', async (open) => {
    const site = await startOrder(open)
    const { page, field, shows } = site
    await field('state').selectOption('NY')
    const held = site.holdNext('refresh')
    await field('country').selectOption('DE')
    const release = await held
    await field('title').fill('Tip')
    await page.keyboard.press('ArrowLeft')
    await page.keyboard.press('ArrowLeft')
    release()
    await shows({ state: '', country: 'DE' })
    expect(await field('state').locator('option').allTextContents()).toEqual(['', 'BY', 'HH'])
    await page.keyboard.type('r')
    await shows({ title: 'Trip' })
  })

  inChromium('the caret follows its row, and a late answer is dropped', async (open) => {
    const site = await startOrder(open)
    const { page, field, press, shows } = site
    let held = site.holdNext('refresh')
    await field('country').selectOption('DE')
    const releaseLate = await held
    await field('country').selectOption('US')
    await press('Add')
    await field('rows[1][name]').waitFor()
    const late = page.waitForResponse(
      (response) => response.request().postData()?.includes('country=DE&') && response.status() === 200,
    )
    releaseLate()
    await (await late).finished()

    held = site.holdNext('refresh')
    await press('Remove')
    const release = await held
    await field('rows[1][name]').fill('ac')
    await page.keyboard.press('ArrowLeft')
    // This change waits for the button's answer.
    await field('country').evaluate((select) => {
      select.value = 'DE'
      select.dispatchEvent(new Event('change', { bubbles: true }))
    })
    release()
    await shows({ 'rows[0][name]': 'ac', 'rows[1][name]': null, country: 'DE' })
    await page.getByRole('option', { name: 'BY' }).waitFor({ state: 'attached' })
    await page.keyboard.type('b')
    await shows({ 'rows[0][name]': 'abc' })
  })

  inChromium('a refresh that fails says so, and one that is turned away becomes an ordinary post', async (open) => {
    const site = await startOrder(open)
    const { page, field, press, shows } = site
    await field('title').fill('Trip')
    await field('rows[0][photo]').setInputFiles(photo('a.png'))
    // The second script cannot be loaded at first.
    await page.context().setOffline(true)
    await press('Add')
    await page.getByText('That did not go through').waitFor()
    await page.context().setOffline(false)
    await press('Update')
    await page.getByText('That did not go through').waitFor({ state: 'detached' })
    for (const status of [500, 429, 413, 404]) {
      site.hold = (kind, _, reply) => kind === 'refresh' && reply.code(status).send()
      await press('Add')
      await page.getByText('That did not go through').evaluate((message) => message.remove())
      await shows({ title: 'Trip', 'rows[0][photo]': 'a.png', 'rows[1][name]': null })
    }
    expect(listKinds(site)).not.toContain('post')

    site.hold = (_kind, _, reply) => reply.redirect('/done', 303)
    await press('Add')
    await page.getByText('Done').waitFor()
    await page.goto(site.origin)
    await page.getByText('could not be brought back').waitFor()
    site.hold = undefined
    await page.reload()
    await shows({ title: 'Trip' })
  })

  for (const library of ['htmx', 'htmx2', 'turbo']) {
    inChromium(`beside ${library}, a new row works and the form is saved once`, async (open) => {
      const site = await startOrder(open, { library, attributes: library === 'turbo' ? '' : 'hx-post="/"' })
      const { app, page, field, press } = site
      await field('title').fill('Trip')
      await press('Add')
      await field('rows[1][name]').fill('b')
      if (library !== 'turbo') {
        await press('Peek', 1)
        await page.locator('#out h1').waitFor()
      }
      await press('Save')
      await field('title').waitFor({ state: 'detached' })
      expect([app.saved.map(({ rows }) => rows), listKinds(site)]).toEqual([[[{ name: 'b' }]], ['refresh', 'post']])
      await page.goto(site.origin)
      expect(await site.readStorage()).toBe('')
    })
  }

  inChromium("only the copy that was used changes, under a prefix, a locale and 'self'", async (open) => {
    const template =
      html(`<% for (const key of ['a', 'b']) { const copy = form.for(key) %><form method="post" id="<%= key %>">
      <%= copy.hidden() %><%= copy.field('title') %><% for (const row of copy.rows('rows')) { %><%= copy.field(row + '[name]') %><% } %>
      <%= copy.addRow('rows', 'Add') %><button>Save</button></form><%= copy.live() %><% } %>`)
    const { page, press } = await startLive(
      open,
      { 'index.ejs': template, 'index.ejs.js': ORDER },
      {
        before: withGerman(),
        options: { prefix: '/shop', localePrefix: true },
        path: '/shop/de',
        policy: POLICY.replace("'nonce-n'", "'self'"),
      },
    )
    const readTexts = () =>
      page.locator('.field input').evaluateAll((all) => all.map(({ id, value }) => `${id}=${value}`))
    await page.locator('#default-a-title').fill('first')
    await page.locator('#default-b-title').fill('x')
    await press('Add', 1)
    await page.locator('#default-b-rows-1-name:focus').waitFor()
    await page.locator('#default-b-title-error').waitFor()
    const texts = [
      'default-a-title=first',
      'default-a-rows-0-name=',
      'default-b-title=x',
      'default-b-rows-0-name=',
      'default-b-rows-1-name=',
    ]
    expect(await readTexts()).toEqual(texts)
    await page.reload()
    await vi.waitFor(async () => expect(await readTexts()).toEqual(texts), 10_000)
  })

  inChromium('it works in an app that Express has mounted', async (open) => {
    const dir = join(projectWith({ 'pages/index.ejs': html(orderForm()), 'pages/index.ejs.js': ORDER }), 'pages')
    const mounted = await mount(async (app) => app.register(body).register(views, { dir }).register(pages, { dir }))
    const server = express().use('/old', mounted).listen(0, '127.0.0.1')
    onTestFinished(() => mounted.close(server.close().closeAllConnections()))
    await once(server, 'listening')
    const page = await open()
    await page.goto(`http://127.0.0.1:${server.address().port}/old/`)
    await page.locator('[name=pin]').fill('hush')
    await page.getByRole('button', { name: 'Add' }).click()
    await page.locator('[name="rows[1][name]"]').waitFor()
    expect(await page.locator('[name=pin]').inputValue()).toBe('hush')
  })
})

describe('when()', () => {
  const files = {
    'index.ejs':
      html(`<style>.field { display: grid }</style><form method="post"><%= form.live() %><%= form.field('on') %>
      <%= form.field('note', { required: true }) %><%= form.field('guests', { type: 'text' }) %>
      <fieldset><legend>Partner</legend><%= form.field('partner[name]') %></fieldset>
      <% for (const row of form.rows('rows', 2)) { %><%= form.field(row + '[gift]') %><%= form.field(row + '[to]') %><% } %>
      <%= form.addRow('rows', 'Add') %><button>Save</button></form>`),
    'index.ejs.js': code(`definePage({ actions: { default: action(v.form({
      on: v.checkbox(),
      note: v.text().nullable().default(null).when('on'),
      guests: v.integer().optional(),
      partner: v.form({ name: v.text() }).when((input) => Number(input.guests) > 1),
      rows: v.list(v.form({ gift: v.checkbox(), to: v.text().when((_, row) => row.gift) })).default([]),
    }), (context) => save(context) ?? redirect('/done')) } })`),
  }

  inBoth('a field is hidden while it does not apply, and comes back with its text', async (open) => {
    const { app, page, field, press } = await startLive(open, files)
    const offers = (expected) =>
      vi.waitFor(async () => {
        const texts = await page.locator('label:visible, legend:visible').allTextContents()
        expect(texts.join(' ')).toBe(expected)
      }, 10_000)
    await offers('On Guests Gift Gift')
    await field('on').check()
    await field('note').fill('Hello')
    await field('on').uncheck()
    await field('guests').fill('2')
    await offers('On Guests Partner Name Gift Gift')
    await field('rows[1][gift]').check()
    await field('on').check()
    await offers('On Note Guests Partner Name Gift Gift To')
    expect(await field('note').inputValue()).toBe('Hello')

    await field('note').fill('')
    await field('on').uncheck()
    await field('guests').fill('1')
    await field('rows[1][to]').fill('Ada')
    await press('Add')
    await offers('On Guests Gift Gift To Gift')
    await press('Save')
    await page.getByText('Done').waitFor()
    expect(app.saved).toEqual([{ on: false, note: null, guests: 1, rows: [{ gift: true, to: 'Ada' }] }])
  })

  test.each([
    ['["note","partner[name]","rows[7][to]","rows[3][to]","on","other"]', ['note', 'partner[name]', 'rows[3][to]']],
    ['[1,null,{},"","[[","__proto__[a]"]', []],
    ['{', []],
  ])('the server answers the names %s', async (names, unused) => {
    const app = await siteWith(files)
    const response = await app.inject({
      method: 'POST',
      url: '/',
      headers: { 'pagewright-validate': 'conditions', 'content-type': 'application/x-www-form-urlencoded' },
      payload: `rows[3][to]=&rows[7][gift]=on&_live=${encodeURIComponent(names)}`,
    })
    expect([response.json(), app.saved]).toEqual([{ unused }, []])
  })
})

describe('kept text', () => {
  inBoth(
    'it lasts over a reload, another button, a change of language and a refusal, until a success',
    async (open) => {
      const site = await startOrder(open, { before: withGerman(), options: { localePrefix: true } })
      const { page, origin, field, press, shows } = site
      await field('title').fill('late')
      await page.reload()
      await page.getByText('This is what you typed earlier').waitFor()
      await shows({ title: 'late' })
      expect(listKinds(site)).toEqual([])

      await field('country').selectOption('DE')
      await field('state').selectOption('HH')
      await press('Add')
      await field('rows[1][name]').fill('b')
      const typed = { title: 'late', country: 'DE', state: 'HH', 'rows[1][name]': 'b' }
      await Promise.all([page.waitForEvent('load'), press('Close')])
      await shows(typed)
      await page.goto(`${origin}/de`)
      await page.getByText('Ihre Eingaben von vorhin').waitFor()
      await shows(typed)

      await Promise.all([page.waitForEvent('load'), press('Save')])
      await page.getByText('Just gone.').waitFor()
      expect(await page.locator('.notice').count()).toBe(0)
      await field('title').fill('broken')
      await Promise.all([page.waitForEvent('load'), press('Save')])
      await page.goto(origin)
      await shows({ ...typed, title: 'broken' })

      await field('title').fill('Trip')
      await press('Save')
      await page.getByText('Done').waitFor()
      await page.goto(origin)
      await shows({ title: '', 'rows[1][name]': null })
      expect([await site.readStorage(), site.problems]).toEqual(['', []])
    },
  )

  for (const [how, run] of Object.entries({
    'loaded again': inChromium,
    'from the cache': withPageCache,
  })) {
    run(`Back shows the newest text, on a page that is ${how}`, async (open) => {
      const localeOf = ({ query }) => query.lang
      const { page, origin, field, says, shows } = await startOrder(open, { before: withGerman({ localeOf }) })
      await field('title').fill('First')
      await page.goto(`${origin}/?lang=de`)
      await shows({ title: 'First' })
      await field('title').fill('Second')
      await page.evaluate(() => history.back())
      await says('This is what you typed earlier')
      await shows({ title: 'Second' })
    })
  }

  // Firefox gives a page from its cache the storage as it was when that page was left.
  inFirefox('text lasts over Back and a new visit (Firefox)', async (open) => {
    const { page, origin, field, shows } = await startOrder(open, { path: '/?step=1' })
    await field('title').fill('First')
    await page.goto(`${origin}/?step=2`)
    await field('title').fill('Second')
    await page.evaluate(() => void setTimeout(() => history.back()))
    await shows({ title: 'First' })
    await page.evaluate(() => void setTimeout(() => location.assign('/?step=2')))
    await shows({ title: 'Second' })
  })

  inChromium('it belongs to one URL, and Discard removes it', async (open) => {
    const site = await startOrder(open, { path: '/?id=1' })
    const { page, origin, field, press, shows } = site
    await field('title').fill('First')
    await press('Add')
    await field('rows[1][name]').fill('b')
    await page.goto(`${origin}/?id=2`)
    await field('pin').fill('hush')
    await shows({ title: '' })
    await page.goto(`${origin}/?id=1`)
    await press('Discard')
    await shows({ title: '', 'rows[1][name]': null })
    await vi.waitFor(async () =>
      expect([await site.readStorage(), await page.locator('.notice').count()]).toEqual(['', 0]),
    )
  })

  inChromium('nothing secret is stored', async (open) => {
    const inputs = {
      shown: 'type="password"',
      pin: '',
      card: 'autocomplete="billing cc-number"',
      code: 'autocomplete="one-time-code"',
      diagnosis: 'autocomplete="off"',
      cvc: '',
    }
    const template = html(`<form method="post"><%= form.live() %><input name="title"><input name="pasted">
      <input type="hidden" name="_token" value="hush"><input type="hidden" name="csrf" value="hush"><input type="file" name="file">
      ${Object.entries(inputs)
        .map(([name, attributes]) => `<input name="${name}" ${attributes}>`)
        .join('')}</form>`)
    const { field, readStorage } = await startLive(open, { 'index.ejs': template, 'index.ejs.js': ORDER })
    await field('shown').evaluate((input) => input.setAttribute('type', 'text'))
    for (const name of Object.keys(inputs)) await field(name).fill('hush')
    await field('file').setInputFiles(photo('hush.png'))
    await field('pasted').fill('4242 4242 4242 4242')
    await field('title').fill('Trip')
    expect(await readStorage()).toContain('Trip')
    expect(await readStorage()).not.toMatch(/hush|4242 /)
  })

  inChromium(
    'it keeps the base of the merge, so a change by someone else is neither undone nor overwritten',
    async (open) => {
      const record = { id: 1, title: 'Old', place: 'Old' }
      const files = {
        'index.ejs': html(`<form method="post"><%= form.hidden() %><%= form.live() %>
        <%= form.field('title') %><%= form.field('place') %><button>Save</button></form>`),
        'index.ejs.js': code(`definePage({ actions: { default: action(v.form({ title: v.text(), place: v.text() }),
        ({ request, data }) => void Object.assign(request.server.record, data), { record: ({ request }) => ({ ...request.server.record }) }) } })`),
      }
      const { page, field, press, shows } = await startLive(open, files, {
        before: (app) => void app.decorate('record', record),
      })
      await field('title').fill('Mine')
      Object.assign(record, { title: 'Theirs', place: 'Theirs' })
      await page.reload()
      await page.locator('.notice').waitFor()
      await press('Save')
      await page.locator('#default-title-error', { hasText: 'Theirs' }).waitFor()
      await shows({ title: 'Mine', place: 'Theirs' })
      await Promise.all([page.waitForEvent('load'), press('Save')])
      expect(record).toEqual({ id: 1, title: 'Mine', place: 'Theirs' })
    },
  )

  inChromium('a number keeps its meaning in another language', async (open) => {
    const files = {
      'index.ejs': html(`<form method="post"><%= form.live() %><%= form.field('price') %></form>`),
      'index.ejs.js': code(
        'definePage({ actions: { default: action(v.form({ price: v.number().locale() }), save) } })',
      ),
    }
    const { page, origin, field, shows } = await startLive(open, files, {
      before: withGerman(),
      options: { localePrefix: true },
    })
    await field('price').fill('1.125')
    await page.goto(`${origin}/de`)
    await shows({ price: '1,125' })
  })

  inChromium(
    'a login adopts it, a logout drops it, and only its own user gets it after an ended session',
    async (open) => {
      const before = async (app) => {
        await app.register(session, { secret: 'a'.repeat(32) })
        app.get('/in/:user', async ({ session, params }, reply) => {
          await session.login(params.user)
          return reply.redirect('/')
        })
        app.get('/out', async ({ session }, reply) => {
          await session.destroy()
          return reply.redirect('/')
        })
      }
      const site = await startOrder(open, { before })
      const { page, origin, field, press, shows, readStorage } = site
      await field('title').fill('Anonymous')
      await page.goto(`${origin}/in/1`)
      await shows({ title: 'Anonymous' })
      await page.goto(`${origin}/out`)
      expect(await readStorage()).toBe('')

      await page.goto(`${origin}/in/1`)
      await field('title').fill('Private')
      await page.goto(`${origin}/in/2`)
      expect(await readStorage()).toBe('')

      for (const [user, title] of [
        [2, 'Unsaved'],
        [1, ''],
      ]) {
        await field('title').fill('Unsaved')
        site.hold = (_kind, _, reply) => reply.redirect('/out', 303)
        await Promise.all([page.waitForEvent('load'), press('Save')])
        site.hold = undefined
        await shows({ title: '' })
        await page.goto(`${origin}/in/${user}`)
        await shows({ title })
        expect((await readStorage()).includes('Unsaved')).toBe(title !== '')
      }
    },
  )

  describe.each(['cookie', 'store'])('with sessions in a %s', (kind) => {
    /** `site.lapse()` ends the session on the server alone. `site.elsewhere()` requests URLs as another tab would. */
    async function startLoggedIn(open) {
      const before = async (app) => {
        await app.register(session, {
          secret: 'a'.repeat(32),
          store: kind === 'store' ? memoryStore() : undefined,
          idleTimeout: '1h',
        })
        app.get('/in/:user', ({ session, params }) => session.login(params.user).then(() => 'In'))
        app.get('/out', ({ session }) => session.destroy().then(() => 'Out'))
        app.get('/flash', ({ session }) => String(session.flash('notice', 'Log in first.')))
      }
      const site = await startOrder(open, { before })
      const elsewhere = async (...paths) => {
        for (const path of paths) await site.page.request.get(site.origin + path)
      }
      await elsewhere('/in/1')
      await site.page.reload()
      onTestFinished(() => vi.useRealTimers())
      return { ...site, elsewhere, lapse: () => vi.setSystemTime(Date.now() + 2 * 3_600_000) }
    }

    for (const [user, title] of [
      [1, 'Unsaved'],
      [2, ''],
    ]) {
      inChromium(`after the session of user 1 has expired, user ${user} gets "${title}"`, async (open) => {
        const { page, field, shows, readStorage, elsewhere, lapse } = await startLoggedIn(open)
        await field('title').fill('Unsaved')
        lapse()
        for (const path of ['/', '/flash']) {
          await elsewhere(path)
          await page.reload()
          await shows({ title: '' })
        }
        await elsewhere(`/in/${user}`)
        await page.reload()
        await shows({ title })
        expect((await readStorage()).includes('Unsaved')).toBe(title !== '')
      })
    }

    inChromium('a repeated login keeps it, and a logout drops it even for the same user', async (open) => {
      const { page, field, shows, readStorage, elsewhere } = await startLoggedIn(open)
      await field('title').fill('Unsaved')
      await elsewhere('/in/1')
      await page.reload()
      await shows({ title: 'Unsaved' })
      await elsewhere('/out', '/in/1')
      await page.reload()
      expect(await readStorage()).toBe('')
    })

    inChromium('a page from before a new login keeps what is typed, or shown again, after it', async (open) => {
      const { page, field, press, shows, elsewhere } = await startLoggedIn(open)
      await elsewhere('/out', '/in/1')
      await field('title').fill('After')
      await page.reload()
      await shows({ title: 'After' })
      await elsewhere('/out', '/in/1')
      await press('Add')
      await field('rows[1][name]').fill('b')
      await page.reload()
      await shows({ title: 'After', 'rows[1][name]': 'b' })
    })
  })

  for (const [how, script] of Object.entries({
    forbidden:
      "Object.defineProperty(window, 'sessionStorage', { get() { throw new DOMException('No', 'SecurityError') } })",
    full: "for (let size = 2 ** 23, key = 0; size >= 1; ) try { sessionStorage[key++] = 'x'.repeat(size) } catch { size /= 2 }",
  })) {
    inChromium(`storage that is ${how} breaks nothing`, async (open) => {
      const site = await startOrder(async () => {
        const page = await open()
        await page.addInitScript(script)
        return page
      })
      await site.field('title').fill('Trip')
      await site.press('Add')
      await site.field('rows[1][name]').fill('b')
      await site.press('Save')
      await site.page.getByText('Done').waitFor()
      expect([site.app.saved.length, site.problems]).toEqual([1, []])
    })
  }

  test.each([
    ['title=Trip', undefined, undefined],
    ['title=Trip', '["a1","default","title"]', 'a1.z9'],
    ['title=late', '["a1","default","title"]', undefined],
    ['title=broken', '["a1","default","title"]', undefined],
    ['title=/done', '["a1","default","title"]', 'a1.z9'],
    ['title=/login', '["a1","default","title"]', undefined],
    ['_action=close', '["a1","default","title"]', undefined],
    ['title=Trip', '["a1","close","title"]', 'a1.z9'],
    ['title=Trip', '["a; Domain=x","default"]', undefined],
  ])('the post %s with the label %s names %s as sent', async (fields, label, ids) => {
    const app = await siteWith({ 'index.ejs': '', 'index.ejs.js': ORDER })
    const { cookies } = await app.inject({
      method: 'POST',
      url: '/',
      headers: { 'content-type': 'application/x-www-form-urlencoded', cookie: 'pagewright-sent=z9' },
      payload: label ? `${fields}&_live=${encodeURIComponent(label)}` : fields,
    })
    expect(cookies.map(({ value }) => value)).toEqual(ids ? [ids] : [])
  })
})

inBoth("our message shows alone, and the browser's only where the server has none", async (open) => {
  const site = await startOrder(open)
  const { page, field, press } = site
  await page.evaluate(() => {
    window.bubbles = []
    addEventListener('invalid', ({ target }) => bubbles.push(target.name), true)
  })
  const hasBubbles = (names) =>
    vi.waitFor(async () => expect(await page.evaluate(() => bubbles)).toEqual(names), 10_000)
  await press('Save')
  await page.locator('[name=title][aria-invalid]:focus').waitFor()
  await hasBubbles([])

  site.hold = (kind, _, reply) => kind === 'check' && reply.code(503).send()
  await press('Save')
  await hasBubbles(['title'])
  site.hold = undefined
  await field('title').fill('Trip')
  await page.locator('.error').waitFor({ state: 'detached' })
  await field('pin').evaluate((input) => input.setCustomValidity('Not that.'))
  await press('Save')
  await hasBubbles(['title', 'pin'])
  expect(listKinds(site)).toEqual([])
})

for (const library of ['htmx', 'htmx2', 'turbo']) {
  const run = library === 'htmx' ? inBoth : inChromium
  run(`a post by ${library} that meets a 500 or no network leaves the form, with a message`, async (open) => {
    const attributes = library === 'turbo' ? '' : 'hx-post="/de" hx-target="body"'
    const site = await startOrder(open, {
      library,
      attributes,
      before: withGerman(),
      options: { localePrefix: true },
      path: '/de',
    })
    const { app, page, field, press, shows } = site
    const message = page.locator('form .error:focus', { hasText: 'Das hat nicht geklappt' })
    await field('title').fill('broken')
    await press('Save')
    await message.waitFor()
    await shows({ title: 'broken' })

    site.hold = (_kind, request, reply) => reply.hijack(request.raw.socket.destroy())
    await field('title').fill('Trip')
    await press('Save')
    await message.waitFor()
    await shows({ title: 'Trip' })

    site.hold = undefined
    await press('Save')
    await page.getByText('Done').waitFor()
    expect(app.saved).toHaveLength(1)
  })
}
