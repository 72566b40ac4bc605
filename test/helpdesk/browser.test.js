import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect } from 'vitest'
import { browserTests } from '../support/browser.js'
import { fill, logIn, sees, upload } from './browser.js'
import { AGENT, CUSTOMER, png, startHelpdesk } from './support.js'

const inBrowser = browserTests()
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8')
const PASSWORD = 'a long enough password'
const MARKUP = `"'><img src=x id=injected></textarea></title><script>injected=1</script>&amp;`

/** Notes every request that leaves the site, and every error of a script. */
function watch(page, origin) {
  const faults = []
  page.on('request', (request) => request.url().startsWith(origin) || faults.push(request.url()))
  page.on('pageerror', (error) => faults.push(error.message))
  return faults
}

for (const javaScriptEnabled of [true, false]) {
  inBrowser(`the whole journey, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (open) => {
    const [{ origin }, page, other] = await Promise.all([
      startHelpdesk(),
      open({ javaScriptEnabled }),
      open({ javaScriptEnabled }),
    ])
    const faults = watch(page, origin)
    const account = { email: 'new@example.com', password: PASSWORD }

    await page.goto(origin)
    await page.getByRole('link', { name: 'Create an account' }).click()
    await fill(
      page,
      { name: 'Newcomer', email: 'Customer@Example.com', password: PASSWORD, confirm: `${PASSWORD}!` },
      'Sign up',
    )
    await sees(page, 'There is an account with this address already.')
    await sees(page, 'The two passwords differ.')
    const kept = await Promise.all(
      ['name', 'email', 'password', 'confirm'].map((name) => page.locator(`[name=${name}]`).inputValue()),
    )
    // A live check leaves the page as it is, and the server never sends a password back.
    const passwords = javaScriptEnabled ? [PASSWORD, `${PASSWORD}!`] : ['', '']
    expect(kept).toEqual(['Newcomer', 'Customer@Example.com', ...passwords])
    await fill(page, { ...account, confirm: PASSWORD }, 'Sign up')
    await sees(page, 'Welcome, Newcomer.')
    await sees(page, 'No tickets yet.')

    await page.getByRole('link', { name: 'New ticket' }).click()
    await page.getByLabel('high').check()
    await upload(page, 'fake.png', Buffer.from('<html>not an image'))
    await fill(page, { subject: 'Café printer', text: 'One\nTwo' }, 'Open the ticket')
    await page.locator('[name=image][aria-invalid]').waitFor()
    expect([await page.locator('[name=text]').inputValue(), await page.getByLabel('high').isChecked()]).toEqual([
      'One\nTwo',
      true,
    ])
    const image = png(900, 400)
    await upload(page, 'Bildschirm é.png', image)
    await fill(page, {}, 'Open the ticket')
    await sees(page, 'Your ticket is open.')
    await sees(page, 'Bildschirm é.png')
    const ticket = page.url()
    const served = await page.request.get(`${ticket}/image`)
    expect([served.headers()['content-type'], (await served.body()).equals(image)]).toEqual(['image/png', true])

    await page.waitForLoadState()
    let loads = 0
    page.on('load', () => loads++)
    await fill(page, { text: '   ' }, 'Send')
    await page.locator('#comments .error').waitFor()
    await page.waitForLoadState()
    await fill(page, { text: 'Any news?' }, 'Send')
    await sees(page, '1 comment')
    await page.waitForLoadState()
    expect([loads > 0, await page.locator('[name=text]').inputValue()]).toEqual([!javaScriptEnabled, ''])

    await logIn(other, origin, AGENT)
    await other.getByRole('link', { name: 'Older' }).click()
    await sees(other, 'Page 2 of 2')
    await fill(other, { q: 'CAFE PRINT' }, 'Search')
    await sees(other, 'Page 1 of 1 · 1 ticket')
    await other.getByRole('link', { name: 'Café printer' }).click()
    await fill(other, {}, 'Close the ticket')
    await sees(other, 'The ticket is closed.')
    await other.waitForLoadState()
    await fill(other, { text: 'It is mended.' }, 'Send')
    await sees(other, '2 comments')
    await other.goto(`${origin}/admin/outbox`)
    await other.getByText('An answer to ticket').click()
    await other.frameLocator('iframe >> nth=0').getByText('It is mended.').waitFor()
    await fill(other, {}, 'Log out')
    await sees(other, 'You are logged out.')

    expect((await page.goto(`${origin}/admin`)).status()).toBe(403)
    expect((await page.goto(`${origin}/tickets/1`)).status()).toBe(404)
    await sees(page, 'Nothing here')

    await other.goto(ticket)
    await fill(other, { ...account, password: 'wrong' }, 'Log in')
    await sees(other, 'do not match')
    await fill(other, account, 'Log in')
    await other.waitForURL(ticket)
    await page.goto(`${origin}/account`)
    expect(await page.getByText('Since').count()).toBe(2)
    await fill(page, {}, 'Log out everywhere')
    await sees(page, 'You are logged out everywhere.')
    await other.reload()
    await other.waitForURL('**/login?next=*')
    expect(faults).toEqual([])
  })
}

inBrowser('markup typed into any field stays text', async (open) => {
  const [{ origin }, page] = await Promise.all([startHelpdesk(), open({ bypassCSP: true })])
  const isText = async (locator) => {
    await locator.first().waitFor()
    expect([await page.locator('#injected').count(), await page.evaluate('window.injected')]).toEqual([0, undefined])
  }
  // Without live checks, a refused form comes back from the server.
  await page.route('**/_pagewright/live.js*', (route) => route.abort())
  const isKept = async (names, button) => {
    await page
      .locator('main form')
      .last()
      .evaluate((form) => form.setAttribute('novalidate', ''))
    await fill(page, Object.fromEntries(names.map((name) => [name, MARKUP])), button)
    await isText(page.locator('.error'))
    for (const name of names)
      expect(await page.locator(`[name=${name}]`).inputValue()).toBe(/password|confirm/.test(name) ? '' : MARKUP)
  }

  await page.goto(`${origin}/login`)
  await isKept(['email', 'password'], 'Log in')
  await page.goto(`${origin}/signup`)
  await isKept(['name', 'email', 'password', 'confirm'], 'Sign up')
  const name = MARKUP
  await fill(page, { name, email: 'new@example.com', password: MARKUP, confirm: MARKUP }, 'Sign up')
  await isText(page.getByText(`Welcome, ${name}.`))

  await page.goto(`${origin}/tickets/new`)
  await upload(page, '<img id=injected>.png', Buffer.from('text'))
  await isKept(['subject', 'text'], 'Open the ticket')
  await upload(page, '<img id=injected>.png', png(1, 1))
  await fill(page, {}, 'Open the ticket')
  await isText(page.getByText('<img id=injected>.png'))
  expect(await page.title()).toBe(`${MARKUP} · Helpdesk`)
  const ticket = page.url()
  await fill(page, { text: MARKUP }, 'Send')
  await isText(page.locator('#comments article').getByText(MARKUP))
  await page.goto(`${origin}/tickets`)
  await fill(page, { q: MARKUP }, 'Search')
  await page.waitForURL('**/tickets?q=*')
  await isText(page.getByRole('link', { name: MARKUP }))

  await logIn(page, origin, AGENT)
  await page.goto(ticket)
  await fill(page, { text: MARKUP }, 'Send')
  await sees(page, '2 comments')
  await page.goto(`${origin}/admin/people`)
  await isText(page.getByText(name))
  await page.goto(`${origin}/admin/outbox`)
  await page.getByText('An answer to ticket').click()
  const email = page.frameLocator('iframe >> nth=0')
  expect([await email.locator('blockquote').textContent(), await email.locator('#injected').count()]).toEqual([
    MARKUP,
    0,
  ])
})

for (const [look, options] of Object.entries({
  'a desktop': { colorScheme: 'light' },
  'a phone, in the dark': { colorScheme: 'dark', viewport: { width: 320, height: 700 } },
})) {
  inBrowser(`axe-core finds nothing, and nothing is too wide, on ${look}`, async (open) => {
    const [{ origin }, page] = await Promise.all([startHelpdesk(), open({ ...options, bypassCSP: true })])
    // Chromium compiles such a script once, and an evaluated one again for each page.
    await page.addInitScript(AXE)
    const found = []
    const examine = async () => {
      // Every rule still runs, but only violations are described in full and sent back.
      const run = "axe.run({ iframes: false, resultTypes: ['violations'] }).then(({ violations }) => violations)"
      const violations = await page.evaluate(run)
      found.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${page.url()} ${id} ${html}`)))
      if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
        found.push(`${page.url()} is too wide`)
      const listBroken = (links) =>
        links.flatMap((link) => {
          const range = new Range()
          range.selectNodeContents(link)
          return range.getClientRects().length > 1 ? `"${link.textContent}" breaks in the menu` : []
        })
      found.push(...(await page.locator('nav :is(a, button)').evaluateAll(listBroken)))
    }
    const visit = async (...paths) => {
      for (const path of paths) await page.goto(origin + path).then(examine)
    }

    await visit('/', '/nowhere', '/login', '/signup')
    await fill(page, { name: ' ', ...CUSTOMER, confirm: 'other' }, 'Sign up')
    await sees(page, 'differ').then(examine)
    await logIn(page, origin, AGENT)
    await visit(
      '/tickets',
      '/tickets?q=nothing',
      '/tickets?page=x',
      '/tickets/new',
      '/tickets/4',
      '/account',
      '/admin',
      '/admin/people',
      '/admin/outbox',
    )
    expect(found).toEqual([])
  })
}

inBrowser('a ticket can be opened and commented on with the keyboard alone', async (open) => {
  const [{ origin }, page] = await Promise.all([startHelpdesk(), open()])
  const tabTo = async (selector) => {
    await page.locator(selector).first().waitFor()
    for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
      expect(presses, `Tab must reach ${selector}`).toBeLessThan(20)
      await page.keyboard.press('Tab')
    }
  }

  await page.goto(`${origin}/tickets/new`)
  await tabTo('[name=email]')
  await page.keyboard.type(CUSTOMER.email)
  await tabTo('[name=password]')
  await page.keyboard.type(`${CUSTOMER.password}\n`)
  await tabTo('[name=subject]')
  await page.keyboard.type('Typed')
  await tabTo('[name=text]')
  await page.keyboard.type('By keys')
  await tabTo('[name=priority]')
  await page.keyboard.press('ArrowRight')
  await page.keyboard.press('Enter')
  await sees(page, 'high priority')
  await page.waitForLoadState()
  await tabTo('#comment')
  await page.keyboard.type('More')
  await tabTo('#send')
  await page.keyboard.press('Enter')
  await sees(page, '1 comment')
  await page.locator('#send:focus').waitFor()
})

inBrowser('an address with an international domain can log in after signing up', async (open) => {
  const [{ origin }, page, other] = await Promise.all([startHelpdesk(), open(), open()])
  const account = { email: 'jo@müller.de', password: PASSWORD }
  await page.goto(`${origin}/signup`)
  await fill(page, { name: 'Jo', ...account, confirm: PASSWORD }, 'Sign up')
  await sees(page, 'Welcome, Jo.')
  await logIn(other, origin, account)
  expect(other.url()).toBe(`${origin}/tickets`)
})
