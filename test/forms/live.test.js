// `form.live()` in Chromium.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import rateLimit from '@fastify/rate-limit'
import { expect, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { code, siteWith } from './support.js'

const inBrowser = browserTests()
const withPageCache = browserTests({ backForwardCache: true })
const { resolve } = createRequire(import.meta.url)

const PAGE = code(`definePage({ actions: { default: action(z.object({
  slug: z.string().refine((slug) => !slug.startsWith('taken'), 'Taken.'),
  name: z.string().min(3, 'Short.'),
  poster: z.file().min(1).optional(),
  rows: z.array(z.string()),
}).refine(({ slug, name }) => slug !== name, 'They must differ.'), (context) => {
  if (context.data.slug === 'late') return context.fail({ slug: 'Just gone.', '': 'Sorry.' })
  return save(context) ?? redirect('/done')
}) } })`)

const createTemplate = (
  script,
  attributes,
) => `<!doctype html>${script ? `<script nonce="n" src="/${script}"></script>` : ''}
<body><form novalidate <%= form.attrs() %> ${attributes}><%= form.live() %><%= form.summary() %><%= form.message() %>
<%= form.field('slug', { hint: 'Short' }) %><label>Name <input <%= form.attrs('name') %>></label><%= form.message('name') %>
<%= form.field('poster') %>
<% for (const row of form.rows('rows')) { %><%= form.field(row) %><% } %><%= form.addRow('rows', 'Add') %>
<button>Save</button><button type="reset">Clear</button></form></body>`

/** Serves the form under a strict policy. `site.checks` has the size of each check, and `site.hold` can delay it, as `site.holdPost` can a real post. */
async function start(open, { script = '', attributes = '' } = {}) {
  const site = { checks: [], hold: undefined }
  const before = (app) => {
    app.get('/htmx', (_, reply) => reply.type('text/javascript').send(readFileSync(resolve('htmx.org/dist/htmx.js'))))
    app.get('/turbo', (_, reply) => reply.type('text/javascript').send(readFileSync(resolve('@hotwired/turbo'))))
    app.addHook('preHandler', async (request, reply) => {
      reply.header(
        'content-security-policy',
        "default-src 'none'; script-src 'nonce-n'; connect-src 'self'; style-src 'unsafe-inline'",
      )
      reply.locals.cspNonce = 'n'
      if (request.headers['pagewright-validate'] === undefined)
        return request.method === 'POST' ? site.holdPost?.(reply) : undefined
      site.checks.push(Number(request.headers['content-length']))
      await site.hold?.(request, reply)
    })
  }
  const files = {
    'index.ejs': createTemplate(script, attributes),
    'index.ejs.js': PAGE,
    'done.ejs': '<!doctype html><h1>Done</h1>',
  }
  const app = await siteWith(files, { before })
  const page = await open()
  await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
  const sees = (expected) =>
    vi.waitFor(async () => expect(await page.locator('.error').allTextContents()).toEqual(expected), 10_000)
  const save = page.getByRole('button', { name: 'Save' })
  return Object.assign(site, { app, page, sees, save, slug: page.getByLabel('Slug'), name: page.getByLabel('Name') })
}

inBrowser('a field is checked when it is left and as it is corrected, and only then', async (open) => {
  const site = await start(open)
  const { page, sees, slug, name } = site
  await slug.fill('taken')
  expect(site.checks).toEqual([])
  await page.keyboard.press('Tab')
  await sees(['Taken.'])
  expect(await slug.getAttribute('aria-describedby')).toBe('default-slug-hint default-slug-error')

  await name.fill('x')
  await slug.fill('free')
  await sees(['Short.'])
  expect([await slug.getAttribute('aria-invalid'), await name.getAttribute('aria-invalid')]).toEqual([null, 'true'])

  // The answer about the first value comes after that about the second.
  site.hold = ({ body }) =>
    body.slug === 'taken2' && new Promise((resolve) => Object.assign(site, { release: resolve }))
  await slug.fill('taken2')
  await slug.blur()
  const release = await vi.waitUntil(() => site.release, 10_000)
  await slug.fill('free2')
  await name.fill('long')
  await sees([])
  const late = page.waitForResponse((response) => response.status() === 422)
  release()
  await (await late).finished()
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 50)))
  expect(await page.locator('.error').count()).toBe(0)
})

inBrowser('a reset gives a clean form, unless it is cancelled', async (open) => {
  const site = await start(open)
  const { page, sees, slug, name, save } = site
  const clear = () => page.getByRole('button', { name: 'Clear' }).click()
  const countMarks = () => page.locator('.error, .error-summary, [aria-invalid], [aria-describedby*=error]').count()
  const settle = () => page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 50)))
  await slug.fill('taken')
  await save.click()
  await sees(['Taken.', 'Short.'])

  await page.evaluate(() => document.addEventListener('reset', (event) => event.preventDefault(), { once: true }))
  await clear()
  await settle()
  await sees(['Taken.', 'Short.'])
  await clear()
  await sees([])
  expect([await countMarks(), await slug.getAttribute('aria-describedby')]).toEqual([0, 'default-slug-hint'])

  // The answers to a check of a field, and to that of a submit, come after the reset.
  for (const key of ['Tab', 'Enter']) {
    const held = new Promise((release) => Object.assign(site, { release }))
    site.hold = () => held
    await slug.fill('taken')
    const sent = page.waitForRequest((request) => request.method() === 'POST')
    await slug.press(key)
    await sent
    await clear()
    await settle()
    const late = page.waitForResponse((response) => response.status() === 422)
    site.release()
    await (await late).finished()
    await settle()
    expect(await countMarks()).toBe(0)
  }

  // The fields count as untouched again, and the errors of a real post go too.
  await slug.fill('taken')
  await slug.blur()
  await sees(['Taken.'])
  await slug.fill('late')
  await name.fill('long')
  await save.click()
  await page.locator('.error-summary').waitFor()
  await page.waitForLoadState()
  await clear()
  await sees([])
  expect(await countMarks()).toBe(0)
})

withPageCache('a submit that the visitor has walked away from is not sent when they come back', async (open) => {
  const site = await start(open)
  const { app, page, slug, name } = site
  const held = new Promise((release) => Object.assign(site, { release }))
  site.hold = () => held
  await name.fill('long')
  await slug.fill('left')
  await page.evaluate(() => {
    addEventListener('pageshow', ({ persisted }) => persisted && console.log('restored'))
    document.querySelector('form').requestSubmit()
    location.href = '/done'
  })
  await page.waitForURL('**/done')
  site.release()
  const restored = page.waitForEvent('console', (message) => message.text() === 'restored')
  await page.evaluate(() => history.back())
  await restored
  await sleep(1000)
  expect(app.saved).toEqual([])

  await page.evaluate(() => document.querySelector('form').requestSubmit())
  await vi.waitFor(() => expect(app.saved).toHaveLength(1), 10_000)
})

inBrowser('a submit that would fail keeps the chosen file, which no check uploads', async (open) => {
  const { app, page, sees, slug, name, save, checks } = await start(open)
  await page.getByLabel('Poster').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.alloc(100_000) })
  await slug.fill('taken')
  await slug.press('Enter')
  await sees(['Taken.', 'Short.'])
  expect(await page.evaluate(() => document.activeElement.name)).toBe('slug')

  await slug.fill('same')
  await name.fill('same')
  await sees([])
  await save.click()
  await sees(['They must differ.'])

  await name.fill('other')
  await sees([])
  await save.dblclick()
  await page.getByText('Done').waitFor()
  expect(app.saved.map(({ poster }) => poster.size)).toEqual([100_000])
  expect(Math.max(...checks)).toBeLessThan(2000)
})

inBrowser('a second click during a slow post sends nothing', async (open) => {
  const { app, page, slug, name } = await start(open)
  let posts = 0
  await page.route('**/', async (route) => {
    if (route.request().isNavigationRequest()) await sleep(++posts && 400)
    await route.continue().catch(() => {})
  })
  await slug.fill('a')
  await name.fill('long')
  await page.evaluate(() => {
    const button = document.querySelector('button:not([name])')
    addEventListener('submit', () => setTimeout(() => button.click(), 50), { once: true })
    button.click()
  })
  await page.getByText('Done').waitFor()
  expect([posts, app.saved.length]).toEqual([1, 1])
})

inBrowser('without a verdict the form is posted as usual, and rows are added unchecked', async (open) => {
  const site = await start(open)
  const { page, sees, slug, save } = site
  site.hold = (_, reply) => reply.code(503).send()
  await slug.fill('taken')
  await page.getByRole('button', { name: 'Add' }).click()
  await page.locator('[name="rows[1]"]:focus').waitFor()
  await save.click()
  await page.locator('.error-summary:focus').waitFor()
  await page.getByRole('link', { name: 'Slug: Taken.' }).click()
  await page.locator('[name=slug]:focus').waitFor()
  expect(page.url()).not.toContain('#')

  site.hold = undefined
  await slug.fill('free')
  await sees(['Short.'])
  expect(await page.locator('.error-summary li').allTextContents()).toEqual(['Name: Short.'])
})

for (const setup of [{ script: 'htmx', attributes: 'hx-post="/" hx-target="body"' }, { script: 'turbo' }]) {
  inBrowser(`beside ${setup.script}, only a submit that passes is sent, and by that library`, async (open) => {
    const { app, page, sees, slug, name, save } = await start(open, setup)
    const posts = []
    page.on('request', (request) => {
      if (request.method() === 'POST' && !request.headers()['pagewright-validate']) posts.push(request.resourceType())
    })
    await page.getByRole('button', { name: 'Add' }).click()
    await page.locator('[name="rows[1]"]').waitFor()
    await page.waitForLoadState()
    posts.length = 0
    await slug.fill('taken')
    await slug.press('Enter')
    await sees(['Taken.', 'Short.'])
    await slug.fill('free')
    await name.fill('long')
    await sees([])
    await save.dblclick()
    await page.getByText('Done').waitFor()
    expect([posts, app.saved.length]).toEqual([['fetch'], 1])
  })
}

for (const [how, setup] of Object.entries({
  'a new page': {},
  'a new form': { script: 'htmx', attributes: 'hx-post="/" hx-target="body"' },
  'the same form': { script: 'htmx', attributes: 'hx-post="/" hx-select="form > *"' },
})) {
  inBrowser(`what only the post finds stays in ${how} until an edit, or the next submit`, async (open) => {
    const { page, sees, slug, name, save } = await start(open, setup)
    await name.fill('long')
    await slug.fill('late')
    await slug.press('Enter')
    await sees(['Sorry.', 'Sorry.', 'Just gone.'])

    await slug.focus()
    await name.fill('x')
    await name.blur()
    await sees(['Sorry.', 'Sorry.', 'Just gone.', 'Short.'])
    await save.click()
    await sees(['Just gone.', 'Short.'])
    expect(await page.locator('.error-summary').count()).toBe(0)
    await page.locator('[name=name]:focus').waitFor()

    await slug.fill('free')
    await sees(['Short.'])
  })
}

/** Sends the form, and returns a function that answers the post with a 204. */
async function postSlowly(site) {
  const { page, slug, name } = site
  await page.clock.install()
  await slug.fill('a')
  await name.fill('long')
  const answer = new Promise((arrive) => {
    site.holdPost = (reply) => new Promise((resolve) => arrive(() => resolve(reply.code(204).send())))
  })
  await slug.press('Enter', { noWaitAfter: true })
  return answer
}

for (const setup of [{ script: 'htmx', attributes: 'hx-post="/"' }, { script: 'turbo' }]) {
  inBrowser(`a post by ${setup.script} holds the form until it ends, however long that takes`, async (open) => {
    const site = await start(open, setup)
    const { page, name } = site
    const answer = await postSlowly(site)
    await page.clock.fastForward(50_000)
    await name.fill('longer')
    await page.evaluate(() => document.body.dispatchEvent(new Event('htmx:finally:request', { bubbles: true })))
    expect(await page.locator('[data-pending]').count()).toBe(1)
    answer()
    await page.locator('[data-pending]').waitFor({ state: 'detached' })
  })
}

inBrowser("the browser's own post holds the form until it is stopped, or for a minute", async (open) => {
  const site = await start(open)
  const { page, save } = site
  const answer = await postSlowly(site)
  answer()
  await page.clock.fastForward(15_000)
  expect(await page.locator('[data-pending]').count()).toBe(1)
  await page.clock.fastForward(45_000)
  expect(await page.locator('[data-pending]').count()).toBe(0)

  const heldBeforeAndAfter = await save.evaluate(async (button) => {
    button.click()
    await new Promise((resolve) => navigation.addEventListener('navigate', () => setTimeout(resolve)))
    const before = 'pending' in button.form.dataset
    stop()
    return [before, 'pending' in button.form.dataset]
  })
  expect(heldBeforeAndAfter).toEqual([true, false])
})

inBrowser("with the manual's field template, live errors and the server's look the same", async (open) => {
  const manual = readFileSync(new URL('../../docs/reference/forms.md', import.meta.url), 'utf8')
  const files = {
    '_field.ejs': /```ejs\n(<%# views\/field\.ejs.*?)```/s.exec(manual)[1],
    'index.ejs': `<form novalidate method="post"><%= form.live() %><%= form.field('name') %>
      <%= form.field('size', { type: 'radio' }) %><%= form.field('terms') %><button>Save</button></form>`,
    'index.ejs.js': code(`definePage({ actions: { default: action(
      v.form({ name: v.text(), size: v.choice(['s', 'm']), terms: v.checkbox().required() }), save) } })`),
  }
  const app = await siteWith(files, { viewOptions: { fieldTemplate: '_field' } })
  const page = await open()
  await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
  const describeErrors = () =>
    page
      .locator('[aria-invalid], .field > .error:last-child')
      .evaluateAll((all) => all.map((each) => `${each.localName}#${each.id}.${each.className} ${each.textContent}`))

  await page.getByRole('group', { name: 'Size' }).getByText('Size').click()
  expect(await page.locator(':checked').count()).toBe(0)
  await page.getByRole('button').click()
  await page.locator('#default-terms-error').waitFor()
  const live = await describeErrors()
  expect(live).toHaveLength(7)
  await Promise.all([page.waitForEvent('load'), page.locator('form').evaluate((form) => form.submit())])
  expect(await describeErrors()).toEqual(live)
})

test('the script is under 5 KB gzipped, is cached for good, and follows the prefix', async () => {
  const app = await siteWith(
    { 'index.ejs': '<%= form.live() %>', 'index.ejs.js': PAGE },
    { options: { prefix: '/:tenant' } },
  )
  const [, src] = /src="(.*?)"/.exec((await app.inject('/a%20b')).body)
  const { body, headers } = await app.inject(src)
  expect(src).toMatch(/^\/a%20b\/_pagewright\/live\.js\?v=/)
  expect(headers).toMatchObject({
    'cache-control': expect.stringContaining('immutable'),
    'content-type': 'text/javascript; charset=utf-8',
  })
  expect(gzipSync(body).length).toBeLessThan(5000)
  expect((await app.inject(src.replace('live.js', 'live-later.js'))).body).toContain('Zero-Clause BSD')
})

test('the rate limit of the manual counts checks and refreshes apart from posts', async () => {
  const page = code(`definePage({
    route: { config: { rateLimit: { max: 2, keyGenerator: ({ ip, headers }) => \`\${ip} \${'pagewright-validate' in headers || 'pagewright-refresh' in headers}\` } } },
    actions: { default: save },
  })`)
  const app = await siteWith(
    { 'index.ejs': '', 'index.ejs.js': page },
    { before: (each) => each.register(rateLimit, { global: false }) },
  )
  const statuses = []
  for (const kind of ['validate', 'refresh', 'refresh', undefined])
    statuses.push(
      (await app.inject({ method: 'POST', url: '/', headers: kind ? { [`pagewright-${kind}`]: '1' } : {} })).statusCode,
    )
  expect(statuses).toEqual([204, 200, 429, 303])
  expect(app.saved).toHaveLength(1)
})
