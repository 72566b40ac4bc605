import { join } from 'node:path'
import { afterAll, expect, onTestFinished, vi } from 'vitest'
import { png } from '../helpdesk/client.js'
import { browserTests } from '../support/browser.js'
import { folderWith } from '../support/files.js'
import { button, drive, field, fill, press, sees } from './page.js'
import { addEvent, createSite, GUEST, ORGANISER } from './support.js'

const inBrowser = browserTests({ backForwardCache: true })
/** While a test has set this, the answer to a post waits for it, as on a slow network. */
let holdAnswer
let posts = 0
const isPost = ({ method, headers }) => method === 'POST' && !headers['pagewright-validate']
const app = await createSite({}, (app) => {
  app.addHook('onRequest', async (request) => {
    if (isPost(request)) posts++
  })
  app.addHook('onSend', async (request) => {
    if (isPost(request)) await holdAnswer?.()
  })
})
const origin = await app.listen({ host: '127.0.0.1', port: 0 })
afterAll(() => app.close())

const POSTER = { name: 'poster.png', mimeType: 'image/png', buffer: png(8, 8) }
const reload = ({ id }) => app.container.get('events').find(id)
const readPoster = ({ id }) => Buffer.from(app.container.get('events').findPoster(id).bytes)
const read = (page, ...names) => Promise.all(names.map((name) => field(page, name).inputValue()))

async function openEditor(page, { id }, site = origin) {
  await page.request.post(`${site}/login`, { form: ORGANISER })
  await page.goto(`${site}/organiser/edit/${id}`)
}

async function addRow(page) {
  await button(page, 'Add a ticket type').click()
  await fill(page, { 'tickets[2][name]': 'Box', 'tickets[2][price]': '40', 'tickets[2][seats]': '4' })
}

async function save(page) {
  await press(page, 'Save')
  await sees(page, 'is saved')
}

async function reachDetails(page, { slug }) {
  await page.goto(`${origin}/checkout/${slug}/tickets`)
  await page.getByLabel('Stalls').selectOption('2')
  await press(page, 'Continue')
}

async function reachReview(page, event) {
  await reachDetails(page, event)
  await fill(page, GUEST)
  await press(page, 'Continue')
}

/** Calls `first`, and then `second` when the server has acted on the post, but before its answer leaves. */
async function whilePending(first, second) {
  const isHeld = new Promise((resolve) => {
    holdAnswer = () => new Promise(resolve)
  })
  await first()
  const release = await isHeld
  holdAnswer = undefined
  await second().finally(release)
}

/** Gives a function that clicks where the button is, and waits for no page. */
async function aimAt(page, name) {
  await button(page, name).scrollIntoViewIfNeeded()
  const { x, y, width, height } = await button(page, name).boundingBox()
  return () => page.mouse.click(x + width / 2, y + height / 2)
}

/** The script of a live form sends only the first click. */
async function doubleClick(page, name, isLive = false) {
  const click = await aimAt(page, name)
  const expected = posts + (isLive ? 1 : 2)
  await whilePending(click, () => click().then(() => vi.waitUntil(() => posts === expected, 20_000)))
}

/** A test with JavaScript and one without. Each gets a page and an event of its own. */
function journey(name, run) {
  for (const javaScriptEnabled of [true, false]) {
    inBrowser(`${javaScriptEnabled ? 'with' : 'without'} JavaScript, ${name}`, async (open) =>
      run(await open({ javaScriptEnabled }), await addEvent(app), javaScriptEnabled),
    )
  }
}

journey('two tabs edit one event, and both keep their changes or are told', async (first, event) => {
  await openEditor(first, event)
  const second = await first.context().newPage()
  await second.goto(first.url())
  await fill(first, { title: 'First title', doors: '18:00' })
  await addRow(first)
  await save(first)

  await fill(second, { description: 'Second text', doors: '18:30' })
  await button(second, 'Save').click()
  await second.locator('.field .error', { hasText: '18:00' }).waitFor()
  await save(second)
  expect(reload(event)).toMatchObject({
    title: 'First title',
    description: 'Second text',
    doors: '18:30',
    tickets: [{ name: 'Stalls' }, { name: 'Gallery' }, { name: 'Box' }],
  })
})

journey(
  'a poster outlasts a new row, a field that the schema refuses and one that the action does',
  async (page, event, isLive) => {
    await openEditor(page, event)
    let loads = 0
    page.on('load', () => loads++)
    await field(page, 'poster').setInputFiles(POSTER)
    await addRow(page)
    expect(loads).toBe(isLive ? 0 : 1)

    await fill(page, { slug: 'open-choir' })
    await button(page, 'Save').click()
    await sees(page, 'Another event has or had this short name.')
    await fill(page, { slug: event.slug, starts: '2020-01-01T20:00' })
    await press(page, 'Save')
    await sees(page, 'Enter a time in the future.')
    expect(await page.locator('.kept-file').textContent()).toContain('poster.png')

    await fill(page, { starts: '2090-01-01T20:00' })
    await save(page)
    expect([readPoster(event), reload(event).tickets.length]).toEqual([POSTER.buffer, 3])
  },
)

journey('a poster of 14 MB gets a message at its field, and the rest of the form stays', async (page, event) => {
  await openEditor(page, event)
  await fill(page, { title: 'Typed' })
  await field(page, 'poster').setInputFiles({ ...POSTER, buffer: Buffer.concat([POSTER.buffer], 14 * 2 ** 20) })
  await button(page, 'Save').click()
  await page.locator('.field:has([name=poster]) .error', { hasText: 'Choose a file of 2 MB or less.' }).waitFor()
  await field(page, 'poster').setInputFiles(POSTER)
  await save(page)
  expect([reload(event).title, readPoster(event)]).toEqual(['Typed', POSTER.buffer])
})

journey('an edit outlasts the end of its session, and waits to be saved', async (page, event) => {
  await openEditor(page, event)
  await fill(page, { description: 'A long edit' })
  await field(page, 'poster').setInputFiles(POSTER)
  app.container.get('db').run('DELETE FROM pagewright_sessions')
  await press(page, 'Save')
  await fill(page, ORGANISER)
  await press(page, 'Log in')
  await page.locator('.editor .notice').waitFor()
  expect([await read(page, 'description'), reload(event)]).toEqual([['A long edit'], event])
  await save(page)
  expect([reload(event).description, readPoster(event)]).toEqual(['A long edit', POSTER.buffer])
})

inBrowser('an edit that waits for a login outlasts a restart, with its poster', async (open) => {
  const databaseFile = join(folderWith(), 'bookings.db')
  async function start() {
    const site = await createSite({ databaseFile })
    onTestFinished(() => site.close())
    return [site, await site.listen({ host: '127.0.0.1', port: 0 })]
  }
  const [page, [before, oldOrigin]] = await Promise.all([open({ javaScriptEnabled: false }), start()])
  const event = await addEvent(before)
  await openEditor(page, event, oldOrigin)
  await fill(page, { description: 'A long edit' })
  await field(page, 'poster').setInputFiles(POSTER)
  before.container.get('db').run('DELETE FROM pagewright_sessions')
  await press(page, 'Save')
  await before.close()

  const [after, newOrigin] = await start()
  await openEditor(page, event, newOrigin)
  await save(page)
  expect(after.container.get('events').find(event.id)).toMatchObject({ description: 'A long edit', hasPoster: true })
})

journey('a reload while Confirm is pending shows the booking', async (page, event) => {
  await reachReview(page, event)
  const tab = await drive(page)
  await whilePending(await aimAt(page, 'Confirm booking'), tab.reload)
  await sees(page, 'Your seats are booked')
  expect(reload(event).seatsLeft).toBe(5)
})

journey('a double click on Confirm books once', async (page, event) => {
  await reachReview(page, event)
  await doubleClick(page, 'Confirm booking')
  await sees(page, 'Your seats are booked')
  expect(reload(event).seatsLeft).toBe(5)
})

journey('a double click on Save adds a new row once', async (page, event, isLive) => {
  await openEditor(page, event)
  await addRow(page)
  await doubleClick(page, 'Save', isLive)
  await page.waitForURL(`${origin}/organiser`)
  expect(reload(event).tickets.map(({ name }) => name)).toEqual(['Stalls', 'Gallery', 'Box'])
})

journey('Confirm on a review that Back has restored shows the same booking', async (page, event) => {
  await reachReview(page, event)
  await press(page, 'Confirm booking')
  const [booking, tab] = [page.url(), await drive(page)]
  await tab.back()
  await tab.press('Confirm booking')
  expect([await tab.evaluate('location.href'), reload(event).seatsLeft]).toEqual([booking, 5])
})

inBrowser('with JavaScript, Back after Save, and another Save, add a new row once', async (open) => {
  const [page, event] = await Promise.all([open(), addEvent(app)])
  await openEditor(page, event)
  await addRow(page)
  await save(page)
  const tab = await drive(page)
  await tab.back()
  await tab.evaluate("document.querySelector('[name=title]').value = 'Again'")
  await tab.press('Save')
  expect(reload(event)).toMatchObject({ title: 'Again', tickets: [{}, {}, { name: 'Box' }] })
})

journey('the last choice of tickets counts, even if it was sent before from the same page', async (page, event) => {
  await page.goto(`${origin}/checkout/${event.slug}/tickets`)
  const tab = await drive(page)
  for (const quantity of [2, 3, 2]) {
    await tab.evaluate(`document.querySelector('select').value = '${quantity}'`)
    await tab.press('Continue')
    await tab.back()
  }
  const fresh = await page.context().newPage()
  await fresh.goto(`${origin}/checkout/${event.slug}/tickets`)
  expect(await fresh.getByLabel('Stalls').inputValue()).toBe('2')
})

journey('details outlast the Back button of the browser', async (page, event, isLive) => {
  await reachDetails(page, event)
  await fill(page, GUEST)
  const tab = await drive(page)
  await tab.back()
  // Continue loads a new page, and only a script can carry text over to that.
  await (isLive ? tab.press('Continue') : tab.forward())
  await expect.poll(() => tab.read('name', 'email'), { timeout: 20_000 }).toEqual([GUEST.name, GUEST.email])
})

journey('details outlast Back and Continue', async (page, event) => {
  await reachDetails(page, event)
  await fill(page, { name: GUEST.name, email: 'unfinished@' })
  await press(page, 'Back')
  expect(await page.getByLabel('Stalls').inputValue()).toBe('2')
  await press(page, 'Continue')
  expect(await read(page, 'name', 'email')).toEqual([GUEST.name, 'unfinished@'])
})

inBrowser('with JavaScript, tickets, details and an edit outlast a switch of language', async (open) => {
  const [page, event] = await Promise.all([open(), addEvent(app)])
  const switchToGerman = () =>
    Promise.all([page.waitForEvent('load'), page.getByRole('link', { name: 'Deutsch' }).click()])
  await page.goto(`${origin}/checkout/${event.slug}/tickets`)
  await page.getByLabel('Stalls').selectOption('3')
  await switchToGerman()
  await page.locator('form .notice').waitFor()
  expect(await page.getByLabel('Stalls').inputValue()).toBe('3')
  await press(page, 'Weiter')

  await page.goto(`${origin}/checkout/${event.slug}/details`)
  await fill(page, GUEST)
  await switchToGerman()
  await page.locator('form .notice').waitFor()
  expect(await read(page, 'name', 'email')).toEqual([GUEST.name, GUEST.email])

  await openEditor(page, event)
  await addRow(page)
  await fill(page, { 'tickets[2][price]': '1,250.50' })
  await switchToGerman()
  await page.locator('form .notice').waitFor()
  await press(page, 'Speichern')
  expect(reload(event).tickets.map(({ cents }) => cents)).toEqual([1990, 1000, 125050])
})
