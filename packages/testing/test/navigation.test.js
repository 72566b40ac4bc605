// The client and Chromium take the same steps, and the server must get the same requests from both.
import Fastify from 'fastify'
import { expect, onTestFinished } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { createClient } from '../src/index.ts'

const browserTest = browserTests()
const utf8 = (text) => Buffer.from(text).toString('latin1')
const FORM = '<h1>Form</h1><form method="post" action="/hop" novalidate>%<button>Send</button></form>'

/**
 * Gives `compare(plan)`, which submits a form from both. `hops` are the answers to it, each `[status, headers]`. The
 * request after the last of them gets a page.
 */
async function startComparing(open) {
  let plan
  let requests
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => app.close())
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body))
  app.get('/favicon.ico', (_request, reply) => reply.code(204).send())
  app.get('/form', (_request, reply) =>
    reply
      .headers({ 'content-type': 'text/html; charset=utf-8', ...plan.headers })
      .send(FORM.replace('%', plan.fields ?? '')),
  )
  app.all('*', ({ method, url, headers: { referer, origin, cookie }, body }, reply) => {
    const [status, headers] = plan.hops?.[requests.length] ?? []
    requests.push({ method, url, referer, origin, cookie, body: body && decodeURIComponent(body).split('&') })
    if (!status) return reply.type('text/html').send('<h1>End</h1>')
    return reply
      .code(status)
      .headers({ location: '/next', ...headers })
      .send()
  })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const tab = await open()

  return async function compare(given) {
    plan = given
    requests = []
    const page = await (await createClient(app, { origin }).get('/form?a=1')).submit(plan.values)
    const ours = { requests, url: page.url, heading: page.text('h1') }

    requests = []
    await tab.context().clearCookies()
    await tab.goto(`${origin}/form?a=1`)
    for (const [name, value] of Object.entries(plan.values ?? {})) await tab.fill(`[name="${name}"]`, value)
    const stays = [204, 205].includes(page.status)
    const settled = stays ? tab.waitForEvent('requestfailed') : tab.waitForEvent('load')
    await Promise.all([settled, tab.evaluate(() => document.forms[0].requestSubmit())])
    const url = tab.url().slice(origin.length).split('#')[0]
    expect.soft(ours, JSON.stringify(plan)).toEqual({ requests, url, heading: await tab.textContent('h1') })
    return page
  }
}

browserTest("obeys a redirect's Referrer-Policy as Chromium does", async (open) => {
  const compare = await startComparing(open)
  const policyOf = (value) => (value ? { 'referrer-policy': value } : {})
  for (const [page, first, second] of [
    ['', 'no-referrer', ''],
    ['', 'origin', ''],
    ['', 'strict-origin', 'unsafe-url'],
    ['', 'no-referrer', 'unsafe-url'],
    ['no-referrer', 'unsafe-url', ''],
    ['origin', 'same-origin', 'no-referrer'],
    ['', 'no-referrer, origin, nonsense', 'nonsense'],
    ['', 'No-Referrer', ''],
  ]) {
    await compare({ headers: policyOf(page), hops: [first, second].map((each) => [307, policyOf(each)]) })
  }
  await compare({ hops: [[303, policyOf('no-referrer')]] })
})

browserTest('reads a Location as Chromium does', async (open) => {
  const compare = await startComparing(open)
  for (const location of [utf8('/café/日本?q=é日#é'), utf8('à b?x y=à'), '/a?q=\xe9', '/caf%C3%A9', ['/a', '/a']]) {
    await compare({ hops: [[302, { location }]] })
  }
})

browserTest('keeps the cookies that Chromium keeps', async (open) => {
  const compare = await startComparing(open)
  const lines = [
    'a=1; Partitioned',
    'b=1; partitioned=yes',
    'c=1; Partitioned; Secure',
    'c=; Max-Age=0',
    '__Http-d=1; Secure',
    '__Http-e=1; Secure; HttpOnly',
    '__Host-Http-f=1; Secure; Path=/',
    '__Host-Http-g=1; Secure; Path=/; HttpOnly',
    '=__Host-h',
    `i=1; Path=/${'x'.repeat(1024)}`,
    'j=1; Partitioned; Secure',
    'j=2',
  ]
  await compare({ hops: [[303, { 'set-cookie': lines }]] })
})

browserTest("sends an email's domain as Chromium does", async (open) => {
  const compare = await startComparing(open)
  const domains = [
    ...'müller.de MÜLLER.De EXAMPLE.com straße.de οδος.gr 例え。テスト ｅｘａｍｐｌｅ.com 😀.la אב.com 1א.com 1.אב'.split(
      ' ',
    ),
    ...'a\u200db.de mü_ller.de -mü.de mü-.de mü..de müller.de. ab--ü.de ü.123 １２７.１ ü%41.de ü.de/x ü.de#x'.split(
      ' ',
    ),
    ...['ü.de, b@ö.de', 'b@ü.de', `${'ü'.repeat(70)}.de`, `ü${'.abcdefghi'.repeat(26)}`],
  ]
  const addresses = [...domains.map((domain) => `jo@${domain}`), 'jö@müller.de']
  const inputs = (attributes) =>
    addresses.map((each, index) => `<input type="email" name="e${index}" ${attributes(each)}>`).join('')
  const values = Object.fromEntries(addresses.map((each, index) => [`e${index}`, each]))
  for (const kind of ['', 'multiple']) await compare({ fields: inputs(() => kind), values })
  for (const kind of ['', 'multiple', 'readonly', 'hidden']) {
    await compare({ fields: inputs((each) => `${kind} value="${each}"`) })
  }
})

browserTest('stays on the page after 204 or 205, as Chromium does', async (open) => {
  const compare = await startComparing(open)
  for (const hops of [[[204]], [[205]], [[303], [204]]]) {
    const page = await compare({ hops })
    expect([page.status, page.headers.location]).toEqual([hops.at(-1)[0], '/next'])
    expect((await page.submit()).text('h1')).toBe('End')
  }
})
