import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, vi } from 'vitest'
import { browserTests } from '../../../../test/support/browser.js'
import { folderWith } from '../../../../test/support/files.js'
import { startServer } from '../../../../test/support/process.js'
import { pagewright } from '../support.js'
import { ADA, createAccountsApp } from './support.js'

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')
const TITLES = [...Array(10).fill('Paint the garden fence'), 'w'.repeat(120), 'Book the hall']
const inBrowser = browserTests()

let built
async function build() {
  const cwd = await createAccountsApp()
  expect(await pagewright(cwd, 'build')).toMatchObject({ status: 0 })
  return cwd
}

/** Serves the build outside production, where the links of mails are printed. */
async function start() {
  built ??= build()
  return startServer('dist/server.js', { cwd: await built, env: { NODE_ENV: 'development', DATA_DIR: folderWith() } })
}

const sees = (page, text) => page.getByText(text).first().waitFor()
const click = (page, role, name) => page.getByRole(role, { name, exact: true }).click()

async function submit(page, values, button) {
  const form = page.locator('form', { has: page.getByRole('button', { name: button, exact: true }) })
  for (const [name, value] of Object.entries(values)) await form.locator(`[name=${name}]`).fill(value)
  await click(form, 'button', button)
}

async function signUp(page, origin, ...titles) {
  await page.goto(`${origin}/signup`)
  await submit(page, ADA, 'Sign up')
  await sees(page, 'Welcome, Ada.')
  for (const title of titles) await page.request.post(`${origin}/tasks/edit`, { form: { title, due: '2030-09-24' } })
}

inBrowser(
  'a task is edited in a dialog, within the content security policy',
  async (open) => {
    const [{ origin }, page] = await Promise.all([start(), open()])
    const problems = []
    page.on('console', (message) => /security policy/i.test(message.text()) && problems.push(message.text()))
    page.on('pageerror', (error) => problems.push(error))
    await signUp(page, origin, 'Paint the <b>fence</b>', 'Other')
    const list = `${origin}/tasks?q=paint`
    expect((await page.goto(list)).headers()['content-security-policy']).toMatch(/^default-src 'self';(?!.*unsafe)/)

    const dialog = page.getByRole('dialog', { name: 'Edit task' })
    await click(page, 'link', 'Paint the <b>fence</b>')
    await click(dialog, 'link', 'Cancel')
    await dialog.waitFor({ state: 'hidden' })
    expect(await page.evaluate('document.activeElement.textContent')).toBe('Paint the <b>fence</b>')

    await page.keyboard.press('Enter')
    await dialog.waitFor()
    // Someone else saves meanwhile, which only the server can know.
    await page.request.post(`${origin}/tasks/edit/1`, { data: { title: 'Paint the shed' } })
    await submit(page, { title: 'Paint the door' }, 'Save')
    await sees(dialog, 'Paint the shed')
    await submit(page, {}, 'Save')
    await sees(page, '“Paint the door” is saved.')
    expect([page.url(), await dialog.count(), await page.locator('td.main a').allTextContents()]).toEqual([
      list,
      0,
      ['Paint the door'],
    ])

    // Late answers: to a link before another was clicked, and to a post before Cancel.
    async function hold(url, act) {
      const held = new Promise((resolve) =>
        page.route(url, (route) => (route.request().headers()['hx-request'] ? resolve(route) : route.fallback())),
      )
      await act()
      const route = await held
      return async () => {
        await page.evaluate(`window.ended = new Promise((end) => addEventListener('htmx:finally:request', end)); 0`)
        await route.fulfill({ contentType: 'text/html', body: '<form>Late</form>' })
        await page.evaluate('ended.then(() => {})')
        await page.unroute(url)
        expect(await page.getByText('Late', { exact: true }).count()).toBe(0)
      }
    }
    let release = await hold('**/tasks/edit?*', () => click(page, 'link', 'New task'))
    await click(page, 'link', 'Paint the door')
    await dialog.waitFor()
    await release()
    release = await hold('**/tasks/edit/1*', () => click(dialog, 'button', 'Save'))
    await click(dialog, 'link', 'Cancel')
    await page.locator('#dialog:empty').waitFor({ state: 'attached' })
    await release()

    // The session ends while the dialog is open.
    await click(page, 'link', 'New task')
    await page.getByRole('dialog').waitFor()
    await page.context().clearCookies()
    await submit(page, { title: 'Paint the roof' }, 'Save')
    await page.waitForURL('**/login?next=*')
    await submit(page, { email: ADA.email, password: ADA.password }, 'Log in')
    await sees(page, 'New task')
    await submit(page, {}, 'Save')
    await sees(page, '“Paint the roof” is saved.')
    expect(page.url()).toBe(list)

    await page.context().setOffline(true)
    await click(page, 'link', 'Paint the door')
    await page.getByText('The site cannot be reached').click()
    await page.context().setOffline(false)
    await click(page, 'link', 'Paint the door')
    await dialog.waitFor()
    await page.request.post(`${origin}/tasks`, { data: { _action: 'delete', ids: [1], confirmed: true } })
    await submit(page, { title: 'Too late' }, 'Save')
    await sees(dialog, 'This task is no longer there')
    expect(problems).toEqual([])
  },
  240_000,
)

inBrowser(
  'without JavaScript the dialog is a page, and tasks are deleted all the same',
  async (open) => {
    const [{ origin }, page] = await Promise.all([start(), open({ javaScriptEnabled: false })])
    await signUp(page, origin, 'One', 'Two')
    await page.goto(`${origin}/tasks?sort=title`)
    await click(page, 'link', 'One')
    await page.waitForURL('**/tasks/edit/1*')
    await submit(page, { title: 'First' }, 'Save')
    await page.waitForURL(`${origin}/tasks?sort=title`)
    await page.getByLabel('Select First').check()
    await click(page, 'button', 'Delete selected')
    await click(page, 'button', 'Delete')
    await sees(page, 'The task is deleted.')
    expect(await page.locator('td.main a').allTextContents()).toEqual(['Two'])
    await page.goBack()
    expect(await page.locator('td.main a').allTextContents()).toEqual(['Two'])
  },
  240_000,
)

for (const [look, options] of Object.entries({
  'a desktop': { colorScheme: 'light' },
  'a phone, in the dark': { colorScheme: 'dark', viewport: { width: 320, height: 700 } },
})) {
  inBrowser(
    `axe-core finds nothing, and nothing is too wide, on ${look}`,
    async (open) => {
      const [{ origin, output }, page] = await Promise.all([start(), open({ ...options, bypassCSP: true })])
      await page.addInitScript(AXE)
      const found = []
      async function examine() {
        await page.waitForLoadState()
        const violations = await page.evaluate("axe.run({ resultTypes: ['violations'] }).then((all) => all.violations)")
        found.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${id} ${html}`)))
        if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
          found.push(`${page.url()} is too wide`)
      }
      async function visit(...paths) {
        for (const path of paths) await page.goto(origin + path).then(examine)
      }

      await visit('/', '/nowhere', '/signup', '/reset-password', '/login')
      await submit(page, { email: ADA.email, password: 'wrong' }, 'Log in')
      await sees(page, 'do not match').then(examine)
      await signUp(page, origin).then(examine)
      for (const [index, title] of TITLES.entries()) {
        const form = { title, status: ['open', 'started', 'done'][index % 3], due: `2030-09-${28 - index}` }
        await page.request.post(`${origin}/tasks/edit`, { form })
      }
      await visit('/account', '/tasks/edit', '/tasks?q=nothing', '/tasks?page=x', '/tasks')

      await click(page, 'link', 'New task')
      await page.getByRole('dialog').waitFor().then(examine)
      await submit(page, {}, 'Save')
      await page.locator('dialog .error').waitFor().then(examine)
      await page.keyboard.press('Escape')
      await page.getByLabel('Select Book the hall').check()
      await click(page, 'button', 'Delete selected')
      await sees(page, 'Delete this task?').then(examine)

      await page.goto(`${origin}/forgot-password`)
      await submit(page, { email: ADA.email }, 'Send the link')
      await visit(await vi.waitFor(() => /\/reset-password\S+/.exec(output())[0], 20_000))
      await sees(page, 'Choose a new password')
      expect(found).toEqual([])
    },
    240_000,
  )
}
