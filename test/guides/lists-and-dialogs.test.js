// Does what the guide to lists and dialogs says, in Chromium.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { projectWith } from '../support/files.js'
import { MORE_PAGES } from './lists-and-dialogs/more-pages.js'
import { readGuide, startGuide } from './support.js'

const browserTest = browserTests()
const { resolve } = createRequire(import.meta.url)
const secret = 'a secret for the guide to lists and dialogs'
const LIBRARIES = { 'htmx 2': 'htmx2/dist/htmx.js', 'htmx 4': 'htmx.org/dist/htmx.js', Turbo: '@hotwired/turbo' }
const BOOST = { 'htmx 2': 'hx-boost="true"', 'htmx 4': 'hx-boost:inherited="true"' }
const LIST = '/contacts?q=Oslo&sort=name&order=descending&page=2'

test('a page beyond the last shows the last, and a bad value is a 400', async () => {
  const client = await startGuide('lists-and-dialogs')
  expect((await client.get('/contacts?page=99')).text()).toContain('Contact 39')
  expect((await client.get('/contacts?sort=age')).status).toBe(400)
})

async function start(open, library, path, { isBoosted = false, isLive = true } = {}) {
  const files = readGuide('lists-and-dialogs')
  if (!isLive) for (const name in files) files[name] = files[name].replace(/<%= \w+\.live\(\) %>/, '')
  if (isBoosted) files['pages/_layout.ejs'] = files['pages/_layout.ejs'].replace('<body>', `<body ${BOOST[library]}>`)
  const root = projectWith({ ...files, ...MORE_PAGES })
  const app = Fastify({ forceCloseConnections: true }).decorate('saved', []).decorate('state', {})
  onTestFinished(() => app.close())
  app.addHook('onRequest', async (_, reply) => void reply.header('content-security-policy', "default-src 'self'"))
  await app.register(session, { secret }).register(body).register(drafts, { secret }).register(views)
  app.get('/library.js', (_, reply) => reply.type('text/javascript').send(readFileSync(resolve(LIBRARIES[library]))))
  app.get('/site.css', (_, reply) => reply.type('text/css').send(''))
  app.get('/dialog.js', (_, reply) => reply.type('text/javascript').send(files['public/dialog.js']))
  await app.register(pages, { dir: join(root, 'pages'), development: false })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const page = await open({ javaScriptEnabled: library !== undefined })
  await page.goto(origin + path)
  return { app, origin, ...drive(page) }
}

function drive(page) {
  const problems = []
  page.on('pageerror', (error) => problems.push(error.message))
  onTestFinished(() => expect(problems).toEqual([]))
  const look = () =>
    page.evaluate(() => {
      const dialog = document.querySelector('dialog:modal')
      const { activeElement } = document
      const ids = Array.from(document.querySelectorAll('[id]'), ({ id }) => id)
      return {
        url: location.pathname + location.search,
        title: document.title,
        main: document.querySelector('main').textContent,
        dialog: dialog?.textContent ?? null,
        flashes: Array.from(document.querySelectorAll('body > [role=status]'), (each) => each.textContent),
        names: Array.from(document.querySelectorAll('td a'), (each) => each.textContent),
        focus: activeElement.name || activeElement.className,
        hasClashingIds: new Set(ids).size < ids.length,
        isBusy: document.readyState !== 'complete' || !!document.querySelector('.htmx-request,.htmx-added,[aria-busy]'),
      }
    })
  const press = (name) => page.locator('a:visible,button:visible').getByText(name, { exact: true }).last().click()
  return {
    page,
    press,
    fill: (label, text) => page.getByLabel(label, { exact: true }).last().fill(text),
    /** Waits until the page has come to rest, and is as described. */
    shows: (expected) =>
      vi.waitFor(
        async () => expect(await look()).toMatchObject({ isBusy: false, hasClashingIds: false, ...expected }),
        10_000,
      ),
  }
}

const has = (text) => expect.stringContaining(text)
const contacts = (...numbers) => numbers.map((number) => `Contact ${number}`)

describe.each([undefined, ...Object.keys(LIBRARIES)])('with %s', (library) => {
  const where = library ? 'dialog' : 'main'

  browserTest('the list searches, sorts, turns pages, deletes and edits, and keeps its query', async (open) => {
    const { page, press, fill, shows } = await start(open, library, '/contacts?page=3', { isBoosted: library in BOOST })
    if (library) await page.evaluate(() => Object.assign(window, { isFirstDocument: true }))
    await press('Name')
    await shows({ url: '/contacts?sort=name&order=descending', names: contacts(39, 38, 37, 36, 35) })
    expect(await page.locator('[aria-sort=descending] a').textContent()).toBe('Name')
    await press('Next')
    await shows({ names: contacts(34, 33, 32, 31, 30) })
    await fill('Search for', 'Oslo')
    await press('Search')
    await shows({ url: '/contacts?q=Oslo&sort=name&order=descending', names: contacts(37, 34, 31, 28, 25) })
    await press('Next')
    await shows({ url: LIST, names: contacts(22, 19, 16, 13, 10) })
    await page.goBack()
    await shows({ title: 'Contacts', names: contacts(37, 34, 31, 28, 25) })
    await page.goForward()
    await shows({ url: LIST, names: contacts(22, 19, 16, 13, 10) })

    await press('Delete')
    await shows({ focus: 'error-summary' })
    for (const name of contacts(13, 10)) await page.getByLabel(`Select ${name}`).check()
    await press('Delete')
    await shows({ url: `${LIST}&ids=4&ids=1`, main: has('Yes, delete 2') })
    await press('Yes, delete 2')
    await shows({ url: LIST, names: contacts(22, 19, 16), flashes: ['Deleted 2.'] })
    if (library) expect(await page.evaluate(() => window.isFirstDocument)).toBe(true)
    expect(await (await page.request.get(`${page.url()}&ids=4&ids=1`)).text()).not.toContain('Yes, delete')

    await press('Contact 19')
    await shows({ [where]: has('City') })
    await fill('Name', ' ')
    await press('Save')
    await shows({ [where]: has('Fill in'), focus: library ? 'name' : 'error-summary' })
    await fill('Name', 'Contact 18b')
    await press('Save')
    await shows({ url: LIST, dialog: null, names: contacts(22, '18b', 16), flashes: ['Saved.'] })
    await page.reload()
    await shows({ flashes: [] })
    await press('Clear')
    await shows({ url: '/contacts?sort=name&order=descending' })
  })

  browserTest('without live(), a link in the summary leads to its field, and the text stays', async (open) => {
    const { page, press, fill, shows } = await start(open, library, '/contacts', { isLive: false })
    await press('Contact 10')
    await fill('City', 'Typed')
    await fill('Name', ' ')
    await press('Save')
    await page.locator('.error-summary a').click()
    await shows({ [where]: has('Fill in'), focus: 'name' })
    expect(await page.getByLabel('City', { exact: true }).inputValue()).toBe('Typed')
  })

  browserTest("the reference's inline edit saves and cancels one cell, and leaves the others", async (open) => {
    const { page, press, fill, shows } = await start(open, library, '/contacts/cities')
    if (library) {
      await press('Oslo')
      await page.locator('#city-1 [name=city]').fill('Unsaved')
    }
    await press('Lima')
    await page.locator('[value=Lima]').fill(' ')
    await press('Save')
    await shows({ main: has('Fill in') })
    await fill('City', 'Bern')
    await press('Save')
    await press('Bern')
    await page.locator('[value=Bern]').waitFor()
    await shows({ main: expect.not.stringContaining('Discard') })
    await press('Cancel')
    await page.getByRole('link', { name: 'Bern' }).waitFor()
    if (!library) return shows({ url: '/contacts/city/2', main: has('Back to the list') })
    await shows({ url: '/contacts/cities', names: ['Cancel', 'Bern'], dialog: null })
    expect(await page.getByLabel('City').inputValue()).toBe('Unsaved')
  })
})

describe.each(Object.keys(LIBRARIES))('a dialog under %s', (library) => {
  browserTest('closes with Escape and Cancel, shows a conflict, and is not brought back by Back', async (open) => {
    const { page, origin, press, fill, shows } = await start(open, library, LIST)
    for (const close of [() => page.keyboard.press('Escape'), () => press('Cancel'), undefined]) {
      await press('Contact 19')
      await shows({ url: LIST, dialog: has('City'), focus: 'name' })
      await close?.()
      if (close) await shows({ url: LIST, dialog: null })
    }

    // The same URL in another tab is a whole page.
    const other = drive(await page.context().newPage())
    await other.page.goto(origin + (await page.getByText('Contact 19').getAttribute('href')))
    await other.shows({ main: has('Edit a contact') })
    await other.fill('Name', 'Contact 19a')
    await other.press('Save')
    await other.shows({ url: LIST, flashes: ['Saved.'] })
    await other.page.close()

    await fill('Name', 'Contact 19b')
    await press('Save')
    await shows({ dialog: has('Contact 19a'), focus: 'error-summary' })
    await press('Save')
    await shows({ url: LIST, dialog: null, names: contacts(22, '19b', 16, 13, 10), flashes: ['Saved.'] })
    await page.goto(`${origin}/login`)
    await page.goBack()
    await shows({ url: LIST, title: 'Contacts', dialog: null, names: contacts(22, '19b', 16, 13, 10) })
  })

  browserTest('shows errors, leads to a whole login page, and keeps what was typed', async (open) => {
    const { app, page, origin, press, fill, shows } = await start(open, library, LIST, { isLive: false })
    const failWith = (statusCode) => {
      app.state.before = () => Promise.reject(Object.assign(new Error('Not for you'), { statusCode }))
    }
    const logOut = () => Object.assign(app.state, { before: (_, redirect) => redirect('/login') })
    async function openDialog(prepare) {
      app.state.before = undefined
      await page.goto(origin + LIST)
      prepare?.()
      await press('Contact 19')
    }

    await openDialog(() => failWith(500))
    await shows({ dialog: 'Internal Server Error' })
    await openDialog(() => failWith(403))
    await page.getByText('Not for you').waitFor()
    await openDialog(logOut)
    await shows({ url: '/login', main: has('Log in'), dialog: null })

    await openDialog()
    await shows({ dialog: has('City') })
    await fill('City', 'Bern')
    for (const [status, text] of [
      [403, 'Not for you'],
      [500, 'Internal Server Error'],
    ]) {
      failWith(status)
      await press('Save')
      await shows({ dialog: has(text) })
      expect(await page.getByLabel('City').inputValue()).toBe('Bern')
    }
    logOut()
    await press('Save')
    await shows({ url: '/login', main: has('Log in'), dialog: null })

    await openDialog()
    await shows({ dialog: has('Discard') })
    expect(await page.getByLabel('City').inputValue()).toBe('Bern')
    await page.locator('[name=_discard]').click()
    await shows({ url: LIST, dialog: expect.not.stringContaining('Discard') })
    expect(await page.getByLabel('City').inputValue()).toBe('Oslo')
  })

  browserTest('drops late answers, and loses no text without a network', async (open) => {
    const { app, page, press, fill, shows } = await start(open, library, LIST)
    /** Holds the request that `act` causes. Gives a function that lets it go, and waits until it has been dealt with. */
    async function hold(method, act) {
      const gate = new Promise((arrive) => {
        app.state.before = ({ method: used, headers }) => {
          if (used !== method || headers['pagewright-validate'] || headers.purpose || headers['x-sec-purpose']) return
          app.state.before = undefined
          return new Promise((release) => arrive(release))
        }
      })
      await act()
      const release = await gate
      return async () => {
        release()
        await vi.waitFor(() => expect(pending.size).toBe(0), 10_000)
        await page.evaluate(async () => {
          for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame)
        })
      }
    }
    const pending = new Set()
    page.on('request', (request) => pending.add(request))
    for (const type of ['requestfinished', 'requestfailed']) page.on(type, (request) => pending.delete(request))
    const readName = () => page.getByLabel('Name').inputValue()

    let release = await hold('GET', () => press('Contact 22'))
    await press('Contact 19')
    await fill('Name', 'Mine')
    await release()
    expect(await readName()).toBe('Mine')

    // Someone else saves, so that the answer to Save is the form again.
    await page.request.post(new URL('/contacts/edit/10', page.url()).href, { data: { name: 'Theirs' } })
    release = await hold('POST', () => press('Save'))
    await (library === 'htmx 4' ? page.keyboard.press('Escape') : press('Cancel'))
    await release()
    await shows({ url: LIST, dialog: null })

    await press('Contact 19')
    await shows({ dialog: has('Discard') })
    await page.context().setOffline(true)
    await press('Save')
    await shows({ dialog: has('That did not go through') })
    expect(await readName()).toBe('Mine')
  })

  browserTest('keeps rows, a refresh and a question inside, with and without live()', async (open) => {
    const { app, page, press, fill, shows } = await start(open, library, '/orders')
    for (const link of ['New', 'New and live']) {
      await press(link)
      await shows({ dialog: has('Title'), focus: 'title' })
      await fill('Title', 'Paper')
      await press('Add')
      await shows({ url: '/orders', dialog: has('Text'), focus: 'lines[0][text]' })
      await fill('Text', link)
      const answer = page.waitForResponse((each) => each.request().postData()?.includes('_refresh'))
      await press('Update')
      await answer
      await shows({ url: '/orders', focus: '_refresh' })
      await press('Save')
      await shows({ dialog: has('Are you sure?'), focus: 'sure' })
      await press('Yes')
      await shows({ url: '/contacts', dialog: null })
      expect(app.saved.splice(0)).toEqual([{ title: 'Paper', lines: [{ text: link }], sure: true }])
      await page.goBack()
      await shows({ url: '/orders', main: has('Orders'), dialog: null })
    }
  })

  browserTest('is the same option as an inline edit, or a table that is updated alone', async (open) => {
    const { app, page, origin, press, fill, shows } = await start(open, library, '/orders')
    for (const id of [1, 2]) {
      await press(`Rename ${id}`)
      await page.locator(`#row-${id} form`).waitFor()
    }
    await shows({ dialog: null })
    await fill('Title', ' ')
    await press('Rename')
    await page.locator('#row-2 [aria-invalid]').waitFor()
    await shows({ url: '/orders' })
    await fill('Title', 'Ink')
    await press('Rename')
    await shows({ url: '/orders', main: has('Rename 2') })
    expect(app.saved).toEqual([{ title: 'Ink' }])

    await page.goto(`${origin}/table`)
    await fill('Note', 'Stays')
    await page.evaluate(() => addEventListener('turbo:load', () => Object.assign(window, { loaded: location.search })))
    for (const number of [2, 3]) {
      await press('Next')
      // Turbo shows the frame first, and only then makes the snapshot that Back returns to.
      if (library === 'Turbo') await page.waitForFunction((search) => window.loaded === search, `?page=${number}`)
      await shows({ url: `/table?page=${number}`, title: 'Contacts', main: has(`Page ${number}`) })
    }
    expect(await page.getByLabel('Note').inputValue()).toBe('Stays')
    await page.goBack()
    await shows({ url: '/table?page=2', title: 'Contacts', main: has('Page 2') })
    await page.goto(`${origin}/login`)
    await page.goBack()
    await shows({ url: '/table?page=2', title: 'Contacts', main: has('Page 2') })
  })
})
