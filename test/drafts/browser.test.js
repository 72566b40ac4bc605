// Whole journeys in a real browser: in each way of posting a form, in Firefox, and on two processes.
import { setTimeout } from 'node:timers/promises'
import { describe, expect } from 'vitest'
import { describeWith } from '../../packages/session/test/support/services.js'
import { browserTests } from '../support/browser.js'
import { WAYS } from './browser/pages.js'
import { startInProcess, startTwoProcesses } from './browser/sites.js'
import { createTab, until } from './browser/tab.js'

const inChromium = browserTests({ backForwardCache: true })
const inFirefox = browserTests({ browser: 'firefox', backForwardCache: true })

async function logInAt(tab, path) {
  await tab.visit(path)
  await tab.logIn()
  await tab.sees('Save')
}

const listTickets = async (db) => (await db.get('tickets')) ?? []

const MAIN = {
  async 'a double click files one ticket, with its file'(tab, { db }) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ title: 'Printer' })
    await tab.choose('a.txt')
    await tab.doubleClick('Save')
    await tab.sees('Saved 1')
    expect(await listTickets(db)).toMatchObject([{ title: 'Printer', file: 'the bytes of a.txt' }])
  },

  async 'a double click on Sign up logs in'(tab, { db }) {
    await tab.visit('/signup')
    await tab.fill({ name: 'bea' })
    await tab.doubleClick('Save')
    await tab.sees('Hello bea')
    expect(await db.get('users')).toEqual(['bea'])
  },

  async 'a reload while the action runs shows its result'(tab, site) {
    const { db } = site
    await logInAt(tab, '/private/ticket')
    await tab.fill({ title: 'Printer' })
    await db.set('hold', true)
    await (await tab.aimAt('Save'))()
    await until(async () => expect(await db.get('isHeld')).toBe(true))
    await setTimeout(400)
    const { visits } = site
    const reloading = tab.page.reload().catch(() => {})
    await until(() => expect(site.visits).toBeGreaterThan(visits))
    await setTimeout(200)
    await db.set('hold', false)
    await reloading
    await tab.sees('Saved 1')
    expect(await listTickets(db)).toHaveLength(1)
  },

  async 'two tabs edit one record, and all three changes stay'(first, { db }) {
    await db.set('event', { id: 1, title: 'Concert', text: 'Old', rows: [{ id: 'a', name: 'Stalls' }] })
    await logInAt(first, '/private/event')
    const second = await first.openAnother()
    await second.visit('/private/event')
    await second.fill({ text: 'New' })
    await first.page.bringToFront()
    await first.fill({ title: 'Opera' })
    await first.press('Add a row')
    await first.fill({ 'rows[1][name]': 'Box' })
    await first.press('Save')
    await first.sees('Saved')
    await second.page.bringToFront()
    await second.press('Save')
    await second.sees('Saved')
    expect(await db.get('event')).toMatchObject({ title: 'Opera', text: 'New', rows: [{ id: 'a' }, { name: 'Box' }] })
  },

  async 'a file outlasts a new row, the schema and fail()'(tab, { db }) {
    await logInAt(tab, '/private/ticket')
    await tab.choose('a.txt')
    await tab.press('Add a row')
    await tab.fill({ 'rows[0][name]': 'Row', title: ' ' })
    await tab.press('Save')
    await tab.sees('Fill in this field')
    await tab.fill({ title: 'taken' })
    await tab.press('Save')
    await tab.sees('It is taken.')
    await tab.fill({ title: 'Printer' })
    await tab.press('Save')
    await tab.sees('Saved 1')
    expect(await listTickets(db)).toEqual([{ title: 'Printer', file: 'the bytes of a.txt', rows: [{ name: 'Row' }] }])
  },

  async 'an edit and its file outlast the end of the session'(tab, { db }) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ title: 'Printer', text: 'A long text' })
    await tab.choose('a.txt')
    await (await tab.openAnother()).visit('/logout')
    await tab.page.bringToFront()
    await tab.press('Save')
    await tab.logIn()
    await tab.sees('We kept what you entered')
    await tab.shows('text', 'A long text')
    expect(await listTickets(db)).toEqual([])
    await tab.press('Save')
    await tab.sees('Saved 1')
    expect(await listTickets(db)).toMatchObject([{ text: 'A long text', file: 'the bytes of a.txt' }])
    await tab.visit('/private/ticket')
    await tab.shows('text', '')
  },
}

const OTHERS = {
  async 'a refused copy of a form changes no other'(tab, { db }) {
    await tab.visit('/people')
    await tab.field('name', 1).evaluate((input) => input.removeAttribute('maxlength'))
    await tab.fill({ name: 'Beatrice' }, 1)
    await tab.press('Save', 1)
    await tab.sees('5 or fewer characters')
    await tab.shows('name', 'No 1', 'Beatrice', 'No 3')
    await tab.fill({ name: 'Cy' }, 2)
    await tab.press('Save', 2)
    await until(async () => expect(await db.get('person 3')).toEqual({ name: 'Cy' }))
    expect(await db.get('person 2')).toBeUndefined()
  },

  async 'a confirmation keeps the ticks'(tab, { db }) {
    await tab.visit('/mail')
    for (const index of [0, 2]) await tab.field('ids', index).or(tab.field('ids[]', index)).check()
    await tab.press('Save')
    await tab.sees('Delete these 2?')
    await tab.press('Yes')
    await tab.sees('Saved 1')
    expect(await db.get('deleted')).toEqual([[1, 3]])
  },

  async 'a file over the limit of the body gets the schema’s message'(tab) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ title: 'Printer' })
    await tab.choose('big.txt', 'x'.repeat(2 ** 21))
    await tab.press('Save')
    await tab.sees('Choose a file of 1 kB or less')
    await tab.shows('title', 'Printer')
  },

  async 'only the states of the new country are offered'(tab) {
    await tab.visit('/address')
    await tab.fill({ street: 'High Street' })
    await tab.field('country').selectOption('DE')
    await tab.press('Update')
    await tab.sees('Bayern')
    expect(await tab.field('state').innerText()).not.toContain('Ohio')
    await tab.shows('street', 'High Street')
  },

  async 'the Back button of a wizard keeps what was typed, unchecked'(tab) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ text: 'Half done' })
    await tab.press('Back')
    await tab.page.getByRole('link', { name: 'Continue' }).click()
    await tab.shows('text', 'Half done')
  },

  async 'another button of the page keeps what was typed'(tab, { db }) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ text: 'An answer' })
    await tab.press('Close')
    await tab.sees('We kept what you entered')
    await tab.shows('text', 'An answer')
    expect(await db.get('closed')).toHaveLength(1)
  },

  async 'after a server error, the form has the text when it is opened again'(tab, site) {
    await logInAt(tab, '/private/ticket')
    await tab.fill({ title: 'broken', text: 'A long text' })
    const answer = tab.page.waitForResponse((response) => response.status() === 500)
    await tab.press('Save')
    await answer
    const other = await tab.openAnother()
    await other.visit('/private/ticket')
    await other.shows('text', 'A long text')
    await other.press('Save')
    await other.sees('Saved 1')
    expect(await listTickets(site.db)).toHaveLength(1)
  },
}

function add(test, journeys, wayName, start = startInProcess) {
  const way = WAYS[wayName]
  for (const [name, run] of Object.entries(journeys)) {
    test(name, async (open) => {
      const site = await start(way)
      await run(createTab(await open({ javaScriptEnabled: way.javaScriptEnabled }), site), site)
    })
  }
}

describe.each(Object.keys(WAYS).filter((way) => way !== 'plain'))('Chromium, %s', (way) =>
  add(inChromium, { ...MAIN, ...OTHERS }, way),
)

describe.each(['plain', 'live'])('Firefox, %s', (way) => add(inFirefox, MAIN, way))

describeWith('REDIS_URL', 'two processes', () => {
  describe.each(['Redis', 'PostgreSQL'])('with drafts in %s', (store) =>
    add(inChromium, MAIN, 'no JavaScript', (way) => startTwoProcesses(way, store)),
  )
})

describe.each(['htmx', 'htmx 2'])('%s', (way) => {
  const journeys = {
    async '"Add one" is pressed twice on purpose, and adds two'(tab) {
      await tab.visit('/cart')
      for (const count of [1, 2, 3]) {
        await tab.press('Add one')
        await tab.sees(`In the cart: ${count}`)
      }
    },
  }
  add(inChromium, journeys, way)
})

describe('the back/forward cache', () => {
  const journeys = {
    async 'Back and Save files no second ticket, and Back, a change and Save does'(tab, { db }) {
      async function goBackAndSave(title) {
        await tab.page.evaluate('history.back()')
        await tab.shows('title', 'Printer')
        await tab.page.evaluate((value) => {
          document.forms[0].elements.title.value = value
          document.forms[0].requestSubmit()
        }, title)
      }
      await tab.visit('/ticket')
      await tab.fill({ title: 'Printer' })
      await tab.press('Save')
      await tab.sees('Saved 1')
      await goBackAndSave('Printer')
      await tab.sees('Saved 1')
      await goBackAndSave('Scanner')
      await tab.sees('Saved 2')
      expect(await listTickets(db)).toMatchObject([{ title: 'Printer' }, { title: 'Scanner' }])
    },
  }
  describe('Chromium', () => add(inChromium, journeys, 'plain'))
  describe('Firefox', () => add(inFirefox, journeys, 'plain'))
})

describe('Back after a logout', () => {
  const goBack = (tab, steps) => tab.page.evaluate((count) => history.go(-count), steps)
  const journeys = {
    async 'shows no password'(tab) {
      await tab.visit('/unlock')
      await tab.fill({ password: 'a secret' })
      await tab.press('Log in')
      await tab.sees('Hello ada')
      await tab.visit('/logout')
      await goBack(tab, 2)
      await tab.sees('Password')
      await tab.shows('password', '')
    },

    async 'shows typed text to its own user, and to no other'(tab) {
      await logInAt(tab, '/private/ticket')
      for (const [name, text] of [
        ['ada', 'Private'],
        ['eve', ''],
      ]) {
        await tab.fill({ text: 'Private' })
        await tab.visit('/logout')
        await tab.logIn(name)
        await tab.sees('Saved')
        await goBack(tab, 2)
        await tab.sees('Add a row')
        await tab.page.waitForFunction('performance.getEntriesByType("navigation")[0].loadEventEnd > 0')
        await tab.shows('text', text)
      }
    },
  }
  describe('Chromium', () => add(inChromium, journeys, 'plain'))
  describe('Firefox', () => add(inFirefox, { 'shows no password': journeys['shows no password'] }, 'plain'))
})
