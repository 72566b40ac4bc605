import formbody from '@fastify/formbody'
import { describe, expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

describe('the three forms', () => {
  test.each(['ts', 'js', 'mjs'])('data, a function and definePage, in a .%s file', async (extension) => {
    const app = await siteWith({
      'data.ejs': '<%= title %>',
      [`data.ejs.${extension}`]: code("{ title: 'Data' }"),
      'fn.ejs': '<%= method %> <%= id %>',
      [`fn.ejs.${extension}`]: code('async (request, id) => ({ method: request.method, id })'),
      'page.ejs': '<%= next %>',
      [`page.ejs.${extension}`]: code(
        "definePage({ params: { id: 'int' }, load: ({ params }) => ({ next: params.id + 1 }) })",
      ),
    })
    const expected = { '/data': 'Data', '/fn/7': 'GET 7', 'DELETE /fn/7': 'DELETE 7', '/page/1': '2' }
    expect(await answers(app, Object.keys(expected))).toEqual(expected)
  })

  test('the parameters of a function are read from any way of writing it', async () => {
    const app = await siteWith({
      'a.ejs.js':
        'export default function (request, /* not, this */ a, b = f(1, ")")) { return [a, b, import.meta.url > ""] }\nconst f = (n) => n',
      'b.ejs.js': 'export default { async show({ url }, a) { return [a] } }.show',
      'c.ejs.js': 'export default (function (n, request, a) { return [n, a] }).bind(null, 1)',
      'd.ejs.js': 'export default request => [request.method]',
      'e.ejs.ts': 'export default <T,>(request: T, a: string, b: Map<string, number> | 1 = 1): unknown[] => [a, b]',
      'f.ejs.js': 'export default (...all) => all.slice(1)',
    })
    const expected = {
      '/a/x': '["x",1,true]',
      '/b/x': '["x"]',
      '/c/x': '[1,"x"]',
      '/d': '["GET"]',
      '/d/x': 404,
      '/e/x': '["x",1]',
      '/f/x/y': '["x","y"]',
    }
    expect(await answers(app, Object.keys(expected))).toEqual(expected)
  })

  test('a template cannot change the data that the next request gets', async () => {
    const app = await siteWith({ 'a.ejs': '<%= ++n %>', 'a.ejs.js': code('{ n: 0 }') })
    expect([(await app.inject('/a')).body, (await app.inject('/a')).body]).toEqual(['1', '1'])
  })

  test('nor can middleware', async () => {
    const middleware = [async (_request, _reply, next) => void (await next()).n++]
    const app = await siteWith({ 'a.ejs': '<%= n %>', 'a.ejs.js': code('{ n: 0 }') }, { options: { middleware } })
    expect([(await app.inject('/a')).body, (await app.inject('/a')).body]).toEqual(['1', '1'])
  })
})

describe('results', () => {
  const files = {
    'data.ejs.js': code('{ ok: true }'),
    'json.ejs.js': code("() => json({ é: 1 }, { status: 201, headers: { 'x-a': 'b' } })"),
    'raw.ejs': 'unused',
    'raw.ejs.js': code(
      "() => new Response('a,b', { headers: [['content-type', 'text/csv'], ['set-cookie', 'a=1'], ['set-cookie', 'b=2']] })",
    ),
    'go.ejs.js': code('(request) => redirect(request.query.to)'),
    'thrown.ejs.js': code("() => { throw redirect('/login', 307) }"),
    'nothing.ejs.js': code('() => {}'),
    'header.ejs': 'page',
    'header.ejs.js': code("definePage({ load({ reply }) { reply.code(202).header('x-a', 'b') } })"),
    'self.ejs': 'unused',
    'self.ejs.js': code(
      "definePage({ load({ reply }) { reply.redirect('/a') }, methods: { POST: ({ reply }) => reply.send('mine') } })",
    ),
    'wrong.ejs': '',
    'wrong.ejs.js': code("() => 'text'"),
  }

  test.each([false, true])('are sent as they are (slow onSend hook: %s)', async (isSlow) => {
    const before = (app) => isSlow && app.addHook('onSend', () => new Promise((done) => setTimeout(done, 3)))
    const app = await siteWith(files, { before })
    const expected = {
      '/data': '{"ok":true}',
      '/raw': 'a,b',
      '/go?to=/a': '303 /a',
      '/thrown': '307 /login',
      '/nothing': 204,
      '/self': '302 /a',
      'POST /self': 'mine',
    }
    expect(await answers(app, Object.keys(expected))).toEqual(expected)
    expect(await app.inject('/json')).toMatchObject({
      statusCode: 201,
      body: '{"é":1}',
      headers: { 'x-a': 'b', 'content-length': '8' },
    })
    expect((await app.inject('/raw')).headers).toMatchObject({
      'content-type': 'text/csv',
      'set-cookie': ['a=1', 'b=2'],
    })
    expect(await app.inject('/header')).toMatchObject({ statusCode: 202, body: 'page', headers: { 'x-a': 'b' } })
  })

  describe.each([false, true])('are the same whether the code waits or not (slow onSend hook: %s)', (isSlow) => {
    test.each([
      ["return { text: 'data' }", 'data'],
      ['return', 'none'],
      ["throw redirect('/a')", '303 /a'],
      ['notFound()', 404],
      ["throw new Error('broken')", 500],
      ['throw undefined', 500],
      ["reply.send('mine'); return { text: 'data' }", 'mine'],
      ["setTimeout(() => reply.send('later'), 2); return reply", 'later'],
    ])('%s', async (statements, expected) => {
      const template = "<%= locals.text ?? 'none' %>"
      const app = await siteWith(
        {
          'now.ejs': template,
          'now.ejs.js': code(`definePage({ load({ reply }) { ${statements} } })`),
          'later.ejs': `<% await 0 %>${template}`,
          'later.ejs.js': code(`definePage({ async load({ reply }) { await 0; ${statements} } })`),
        },
        { before: (each) => isSlow && each.addHook('onSend', () => new Promise((done) => setTimeout(done, 3))) },
      )
      expect(await answers(app, ['/now', '/later'])).toEqual({ '/now': expected, '/later': expected })
    })
  })

  test('HEAD follows GET, without the body', async () => {
    const app = await siteWith(files, { fastify: { exposeHeadRoutes: false } })
    for (const url of ['/data', '/json', '/raw', '/go?to=/a', '/nothing', '/header']) {
      const [get, head] = [await app.inject(url), await app.inject({ method: 'HEAD', url })]
      const facts = ({ statusCode, headers }) => [statusCode, headers['content-type'], headers.location]
      expect([...facts(head), head.body], url).toEqual([...facts(get), ''])
    }
  })

  test('text in a redirect stays text', async () => {
    const app = await siteWith(files)
    const response = await app.inject({ url: '/go', query: { to: '/é b%20\r\nx: y' } })
    expect(response.headers.location).toBe('/%C3%A9%20b%20%0D%0Ax:%20y')
  })

  test('one that a template cannot use is an error that names the file', async () => {
    const { statusCode, body } = await (await siteWith(files)).inject('/wrong')
    expect([statusCode, body]).toEqual([500, expect.stringContaining('wrong.ejs.js returned a string')])
  })
})

describe('methods', () => {
  const files = {
    'static.ejs': 'static',
    'item.ejs': '<%= title %> <%= state %>',
    'item.ejs.js': code(`definePage({
      params: { id: 'int' },
      load: () => ({ title: 'T', state: 'shown' }),
      methods: {
        POST: ({ request }) => ({ state: request.body.state }),
        DELETE: ({ params }) => new Response(null, { status: params.id }),
      } })`),
    'hook.ejs.js': code('definePage({ methods: { post: () => ({ ok: 1 }) } })'),
  }

  test('a handler answers, or adds to the data of load', async () => {
    const app = await siteWith(files, { after: (each) => each.register(formbody) })
    const headers = { 'content-type': 'application/x-www-form-urlencoded' }
    expect((await app.inject({ method: 'POST', url: '/item/1', headers, payload: 'state=saved' })).body).toBe('T saved')
    expect(await answers(app, ['DELETE /item/204', 'POST /hook'])).toEqual({
      'DELETE /item/204': 204,
      'POST /hook': '{"ok":1}',
    })
  })

  test.each([
    ['PUT', '/static', 'GET, HEAD'],
    ['OPTIONS', '/static', 'GET, HEAD'],
    ['PUT', '/item/1', 'GET, HEAD, POST, DELETE'],
    ['GET', '/hook', 'POST'],
    ['HEAD', '/hook', 'POST'],
  ])('%s %s is 405 with Allow, whatever its body', async (method, url, allow) => {
    const app = await siteWith(files)
    const body = method === 'PUT' ? { payload: '{', headers: { 'content-type': 'application/json' } } : {}
    expect(await app.inject({ method, url, ...body })).toMatchObject({ statusCode: 405, headers: { allow } })
  })
})

test('query is parsed by its schema, and a misfit is a 400 that names the field', async () => {
  const app = await siteWith({
    'search.ejs.js': `import { z } from 'zod'\n${code('definePage({ query: z.object({ page: z.coerce.number().default(1) }), load: ({ query }) => query })')}`,
    'plain.ejs.js': code('definePage({ load: ({ query }) => query })'),
  })
  expect(await answers(app, ['/search', '/search?page=2&x=1', '/plain?a=1'])).toEqual({
    '/search': '{"page":1}',
    '/search?page=2&x=1': '{"page":2}',
    '/plain?a=1': '{"a":"1"}',
  })
  expect((await app.inject('/search?page=x')).json()).toMatchObject({
    statusCode: 400,
    message: expect.stringContaining('page: '),
  })
})

test('route options apply under every spelling of the URL', async () => {
  const app = await siteWith({
    'up.ejs.js': code(`definePage({
      params: { name: 'string' },
      route: {
        bodyLimit: 20,
        config: { tag: 'T' },
        schema: { body: { type: 'object', required: ['a'] } },
        async onRequest(request, reply) { reply.header('x-name', request.params.name) },
      },
      load: ({ request }) => request.routeOptions.config.tag,
      methods: { POST: () => 'stored' } })`),
  })
  for (const name of ['short', 'x'.repeat(150)]) {
    const post = async (payload) => (await app.inject({ method: 'POST', url: `/up/${name}`, payload })).statusCode
    expect([await post({ a: 1 }), await post({}), await post({ a: 'x'.repeat(30) })]).toEqual([200, 400, 413])
    expect(await app.inject(`/up/${name}`)).toMatchObject({ body: 'T', headers: { 'x-name': name } })
  }
})
