import websocket from '@fastify/websocket'
import Fastify from 'fastify'
import { describe, expect, test } from 'vitest'
import views, { viewModel } from '../src/index.ts'
import { appWith, failureOf, folderWith, later, render } from './support.js'

const down = (message = 'down') => Promise.reject(new Error(message))

/** The status of a page, and the messages of the rejections that were logged as unseen. */
async function serve(page, handler) {
  const logged = []
  const write = (line) => /no template awaited/.test(line) && logged.push(JSON.parse(line).err.message)
  const app = Fastify({ logger: { stream: { write } } })
  await app.register(views, { dir: folderWith({ 'page.ejs': page }), helpers: { later } })
  app.get('/', handler)
  const { statusCode } = await app.inject('/')
  await later(0, 5)
  await app.close()
  return [statusCode, logged]
}

describe('a rejected promise in the data', () => {
  test.each([
    ['', 200, ['down']],
    ['<%= await later(1) %><%= await a %>', 500, []],
    ['<%= await later(1) %><%= a %>', 500, []],
    ['<% await Promise.all([later(1), a]) %>', 500, []],
    ['<% await later(1); try { await a } catch {} %>', 200, []],
    ['<%= null.x %>', 500, ['down']],
  ])('is logged only if no template saw it: %j', async (page, ...expected) => {
    expect(await serve(page, (_, reply) => reply.view('page', { a: down() }))).toEqual(expected)
    expect(await serve(page, (_, reply) => reply.view(viewModel('page', { a: down() })))).toEqual(expected)
    const early = async (_, reply) => {
      reply.locals.a = down()
      await later(0, 2)
      return reply.view('page')
    }
    expect(await serve(page, early)).toEqual(expected)
  })

  test('is found in every row, once the first has one', async () => {
    const createRows = () => Array.from({ length: 700 }, (_, id) => ({ id, author: id % 699 ? later(id) : down(id) }))
    expect(await serve('', (_, reply) => reply.view('page', { rows: createRows() }))).toEqual([200, ['0', '699']])
  })

  test('the search runs no getter, enters no proxy, starts no query, and ends in a cycle', async () => {
    const touched = []
    class Query extends Promise {
      // biome-ignore lint/suspicious/noThenProperty: it stands for a lazy query
      then() {
        touched.push('then')
      }
    }
    const revoked = Proxy.revocable({}, {})
    revoked.revoke()
    const user = {
      get posts() {
        return touched.push('getter')
      },
      session: new Proxy({}, { ownKeys: () => touched.push('keys') && [] }),
      query: new Query(() => {}),
    }
    user.self = user
    expect([await render('ok', { user, draft: revoked.proxy }), touched]).toEqual(['ok', []])
    const page = '<%- include("row", { draft }) %><%- include("row", { ...locals }) %><% const kept = getDraft() %>'
    const data = { draft: revoked.proxy, getDraft: () => revoked.proxy }
    expect(await render({ 'page.ejs': page, 'row.ejs': 'ok' }, data)).toBe('okok')
  })
})

test.each([
  ...`safe e escapeHtmlAttr escapeJs escapeCss escapeUrl json attrs asset number currency date doctype headTitle headMeta
    headLink headStyle headScript inlineScript placeholder section start push fragment layout include partial component`
    .split(/\s+/)
    .map((name) => `${name}(p)`),
  ...['number(1, p)', 'currency(1, p)', 'date(0, p)', 'json({ a: [p] })', 'headMeta("a", p)', 'placeholder("a", p)'],
  ...[
    '{ a: p }',
    '{ a: [p] }',
    '{ class: [p] }',
    '{ class: { a: p } }',
    '{ style: { a: p } }',
    '{ "data-a": { p } }',
  ].map((each) => `attrs(${each})`),
  ...['layout', 'include', 'partial', 'component'].map((name) => `${name}("part", p)`),
  ...['append', 'prepend', 'set', 'setSeparator', 'setPrefix', 'setPostfix'].map((name) => `headTitle().${name}(p)`),
  ...['headMeta().setName("a", p)', 'headMeta().append(p)', 'headMeta().setCharset(p)', 'headLink().append(p)'],
  ...['headLink().appendStylesheet("a", p)', 'headScript().appendFile(p)', 'headScript().appendScript(p)'],
  ...['headStyle().appendStyle(p)', 'doctype().set(p)'],
])('%s refuses a promise', async (call) => {
  const error = await failureOf(render({ 'page.ejs': `<% ${call} %>`, 'part.ejs': '' }, { p: later('a') }))
  expect([error.code, error.line]).toEqual(['PW_VIEW_ASYNC', 1])
  expect(error.message).toContain('a promise. Await it first.')
})

test('an async locale is named as the cause', async () => {
  const app = await appWith({ 'page.ejs': '<%= number(1) %>' }, { locale: async () => 'de' })
  app.get('/', (_, reply) => reply.view('page'))
  expect((await app.inject('/')).json().message).toContain('The option "locale" gave a promise')
})

test('the plugin waits for an async provider', async () => {
  const helpers = async (registry) => registry.add('hi', await later(() => 'hi', 20))
  expect(await (await appWith({}, { helpers })).view({ raw: '<%= hi() %>' })).toBe('hi')
})

describe('a render that fails under @fastify/websocket, which wraps every handler', () => {
  const busy = async (_, reply) => {
    reply.view('broken')
    await later(0, 5)
  }
  const quick = async (_, reply) => void reply.view('broken')
  const sync = (_, reply) => void reply.view('broken')

  test.each([
    ['sends', (reply) => reply.code(500).send('sorry'), '500 sorry'],
    ['returns text', (reply) => reply.code(500) && 'sorry', '500 sorry'],
    ['renders a page that waits', (reply) => reply.code(500).view('slow'), '500 sorry'],
    ['gives no body', (reply) => void reply.code(503), '503 '],
  ])('an async error handler that %s', async (_, answer, expected) => {
    const app = await appWith(
      { 'broken.ejs': '<%= null.x %>', 'slow.ejs': '<%= later("sorry", 5) %>' },
      { helpers: { later } },
    )
    await app.register(websocket)
    app.setErrorHandler(async (_error, _request, reply) => {
      await later(0, 20)
      return answer(reply)
    })
    for (const [name, handler] of Object.entries({ busy, quick, sync })) app.get(`/${name}`, handler)
    const origin = await app.listen({ host: '127.0.0.1', port: 0 })
    for (const name of ['busy', 'quick', 'sync']) {
      const response = await fetch(`${origin}/${name}`)
      expect(`${response.status} ${await response.text()}`, name).toBe(expected)
    }
  })
})
