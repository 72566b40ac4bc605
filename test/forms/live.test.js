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
const { resolve } = createRequire(import.meta.url)

const PAGE = code(`definePage({ actions: { default: action(z.object({
  slug: z.string().refine((slug) => !slug.startsWith('taken'), 'Taken.'),
  name: z.string().min(3, 'Short.'),
  poster: z.file().min(1).optional(),
  rows: z.array(z.string()),
}).refine(({ slug, name }) => slug !== name, 'They must differ.'), (context) => save(context) ?? redirect('/done')) } })`)

const createTemplate = (
  script,
  attributes,
) => `<!doctype html>${script ? `<script nonce="n" src="/${script}"></script>` : ''}
<body><form novalidate <%= form.attrs() %> ${attributes}><%= form.live() %><%= form.summary() %>
<%= form.field('slug', { hint: 'Short' }) %><label>Name <input <%= form.attrs('name') %>></label><%= form.message('name') %>
<%= form.field('poster') %>
<% for (const row of form.rows('rows')) { %><%= form.field(row) %><% } %><%= form.addRow('rows', 'Add') %>
<button>Save</button></form></body>`

/** Serves the form under a strict policy. `site.checks` has the size of each check, and `site.hold` can delay it. */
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
      if (request.headers['pagewright-validate'] === undefined) return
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

test('the script is under 3 KB gzipped, is cached for good, and follows the prefix', async () => {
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
  expect(gzipSync(body).length).toBeLessThan(3000)
})

test('the rate limit of the manual counts checks apart from posts', async () => {
  const page = code(`definePage({
    route: { config: { rateLimit: { max: 2, keyGenerator: ({ ip, headers }) => \`\${ip} \${'pagewright-validate' in headers}\` } } },
    actions: { default: save },
  })`)
  const app = await siteWith(
    { 'index.ejs': '', 'index.ejs.js': page },
    { before: (each) => each.register(rateLimit, { global: false }) },
  )
  const statuses = []
  for (const isCheck of [true, true, true, false])
    statuses.push(
      (await app.inject({ method: 'POST', url: '/', headers: isCheck ? { 'pagewright-validate': '1' } : {} }))
        .statusCode,
    )
  expect(statuses).toEqual([204, 204, 429, 303])
})
