// `filters`, the form of a page's query, and its `live()`.

import drafts from '@pagewright/drafts'
import { describe, expect, test, vi } from 'vitest'
import { browserTests } from '../support/browser.js'
import { html, POLICY, startLive } from './live-support.js'
import { code, siteWith } from './support.js'

const SCHEMAS = {
  ours: "v.form({ q: v.text().optional(), status: v.choice(['open', 'closed']).default('open'), tags: v.list(v.choice(['a', 'b'])).optional(), page: v.integer().default(1) })",
  Zod: "z.object({ q: z.string().trim().optional(), status: z.enum(['open', 'closed']).default('open'), tags: z.array(z.enum(['a', 'b'])).optional(), page: z.coerce.number().default(1) })",
}
const pageWith = (more = '', schema = SCHEMAS.Zod) => code(`definePage({ query: ${schema}, ${more} })`)
const FIELDS = "<%= filters.field('q') %><%= filters.field('status') %><%= filters.field('tags') %>"

test.each(Object.keys(SCHEMAS))('with %s, the fields show the query, or else the defaults', async (name) => {
  const app = await siteWith(
    {
      'index.ejs': `<form <%= filters.attrs() %>>${FIELDS}<%= partial('_page') %></form>`,
      '_page.ejs': "page <%= filters.value('page') %>",
      'index.ejs.js': pageWith('', SCHEMAS[name]),
    },
    { before: (each) => each.register(drafts, { secret: 'a'.repeat(32) }) },
  )
  const read = async (url) => {
    const { body } = await app.inject(url)
    expect(body).toContain('<form method="get" autocomplete="off">')
    expect(body).not.toContain('name="_')
    const chosen = body.match(/<[^>]* (selected|checked)\b[^>]*>/g).map((tag) => /value="(.*?)"/.exec(tag)[1])
    return [/<input[^>]*name="q"[^>]*?value="(.*?)"/.exec(body)?.[1] ?? '', ...chosen, /page \d*/.exec(body)[0]]
  }
  expect(await read('/')).toEqual(['', 'open', 'page 1'])
  expect(await read('/?q=&status=&page=')).toEqual(['', 'open', 'page 1'])
  expect(await read('/?q=%3Cb%3E&status=closed&tags=b&page=3')).toEqual(['&lt;b&gt;', 'closed', 'b', 'page 3'])
})

describe("an app's own filters", () => {
  const files = { 'index.ejs': '<%= filters.own %>', 'index.ejs.js': pageWith() }
  const filters = { own: 'mine' }
  const load = "load: () => ({ filters: { own: 'mine' } })"

  test.each([
    ['load', { 'index.ejs.js': pageWith(load) }],
    ['a layout', { '_layout.ejs': '<%- body %>', '_layout.ejs.js': code(`definePage({ ${load} })`) }],
    ['defaultContext', {}, { viewOptions: { defaultContext: { filters } } }],
    ['a helper', {}, { viewOptions: { helpers: { filters } } }],
    [
      'reply.locals',
      {},
      { before: (app) => app.addHook('preHandler', async (_, reply) => void Object.assign(reply.locals, { filters })) },
    ],
  ])('come first, from %s', async (_, more, settings) => {
    expect((await (await siteWith({ ...files, ...more }, settings)).inject('/')).body).toBe('mine')
  })

  test('may be absent', async () => {
    const template = "<%= typeof filters %> <%= locals.filters ?? 'none' %> <%= filters?.length ?? 'none' %>"
    const app = await siteWith({ ...files, 'index.ejs': template })
    expect((await app.inject('/')).body).toBe('undefined none none')
  })
})

test('a page without a query schema has no filters', async () => {
  const app = await siteWith({ 'index.ejs': FIELDS })
  expect((await app.inject('/')).statusCode).toBe(500)
})

describe('after two searches and Back, the words are those of the results', () => {
  const browsers = {
    'without the page cache': browserTests(),
    'with the page cache': browserTests({ backForwardCache: true }),
    'in Firefox': browserTests({ browser: 'firefox', backForwardCache: true }),
  }
  const inPart = 'hx-get="/" hx-target="#list" hx-select="#list" hx-swap="outerHTML" hx-push-url="true"'
  const senders = {
    'the browser': [],
    'htmx, into the list': ['htmx', inPart],
    'htmx 2, into the list': ['htmx2', inPart],
    'htmx 2, boosted': ['htmx2', 'hx-boost="true"'],
    Turbo: ['turbo'],
    'Turbo, into a frame': ['turbo', 'data-turbo-frame="list" data-turbo-action="advance"'],
  }

  async function searchAndGoBack(open, { library, attributes = '', policy }) {
    const files = {
      'index.ejs': html(
        `<form <%= filters.attrs() %> ${attributes}><%= filters.live() %>${FIELDS}<button>Search</button></form>
        <turbo-frame id="list"><p>Found: <%= found %>.</p></turbo-frame>`,
        library,
      ),
      'index.ejs.js': pageWith("load: ({ query }) => ({ found: [query.q, query.status].filter(Boolean).join(' ') })"),
    }
    const { page, field, press, problems } = await startLive(open, files, { policy })
    const read = () => {
      const { q, status } = document.forms[0].elements
      return [q.value, status.value, document.getElementById('list').textContent]
    }
    const agree = (q, status) =>
      vi.waitFor(async () => {
        expect(await page.evaluate(read)).toEqual([q, status, `Found: ${`${q} ${status}`.trim()}.`])
      }, 10_000)

    for (const [q, status] of [
      ['first', 'closed'],
      ['second', 'open'],
    ]) {
      await field('q').fill(q)
      await field('status').selectOption(status)
      // Turbo changes the URL before it has put the earlier page into its cache.
      await page.evaluate(() => {
        window.loaded = window.Turbo && new Promise((resolve) => addEventListener('turbo:load', () => resolve()))
      })
      await press('Search')
      if (library === 'turbo') await page.evaluate(() => window.loaded)
      await agree(q, status)
      await page.waitForURL(new RegExp(`q=${q}`))
    }
    for (const [step, q, status] of [
      [-1, 'first', 'closed'],
      [-1, '', 'open'],
      [1, 'first', 'closed'],
    ]) {
      await page.evaluate((delta) => void setTimeout(() => history.go(delta)), step)
      await agree(q, status)
    }
    expect(problems).toEqual([])
  }

  for (const [where, run] of Object.entries(browsers)) {
    for (const [sender, [library, attributes]] of Object.entries(senders)) {
      // The libraries go back within one document, so the page cache makes no difference to them.
      if (library && where === 'without the page cache') continue
      run(`sent by ${sender}, ${where}`, (open) => searchAndGoBack(open, { library, attributes }))
    }
  }

  browsers['without the page cache']('without JavaScript', (open) =>
    searchAndGoBack(open, { policy: POLICY.replace("'nonce-n'", "'none'") }),
  )
})
