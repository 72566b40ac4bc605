/**
 * What each package is for, as the body of an async function that is valid both as JavaScript and as strict
 * TypeScript. `lib` is the package, `plugin` its default export, and `app` a Fastify instance.
 */
export const jobs = {
  views: {
    files: { 'templates/a.ejs': '<%= shout(text) %>' },
    code: `await app.register(plugin, { dir: 'templates', helpers: { shout: (text = '') => lib.safe('<b>' + text) } })
      app.get('/', (_request, reply) => reply.view('a', { text: 'hi' }))
      return (await app.inject('/')).body`,
    result: '<b>hi',
  },
  pages: {
    files: {
      'pages/a.ejs.ts': `import { definePage } from 'PREFIX/pages'
        export default definePage({ params: { id: 'int' }, load: ({ params }): number[] => [params.id + 1] })`,
    },
    code: `await app.register(plugin, { dir: 'pages' })
      return (await app.inject(app.pages.url('a', { id: 1 }))).body`,
    result: '[2]',
  },
  body: {
    code: `await app.register(plugin, { limits: { fileSize: '1MB' } })
      app.post('/', (request) => request.body)
      const headers = { 'content-type': 'application/x-www-form-urlencoded; charset=windows-1252' }
      return (await app.inject({ method: 'POST', url: '/', headers, body: 'a[]=%80' })).body`,
    result: '{"a":["€"]}',
  },
  session: {
    code: `await app.register(plugin, { secret: 'x'.repeat(32), store: lib.memoryStore() })
      app.get('/', (request) => { const old = request.session.has('a'); request.session.set('a', 1); return old })
      const cookie = String((await app.inject('/')).headers['set-cookie'])
      return (await app.inject({ url: '/', headers: { cookie } })).body`,
    result: 'true',
  },
  validation: {
    // Each of these rules loads a library of its own.
    code: `await app.register(plugin)
      const rules = [lib.emailAddress(), lib.iban(), lib.postCode({ locale: 'de-DE' }), lib.timezone(), lib.date({ format: 'd MMMM y', locale: 'de' })]
      const values = ['a@example.com', 'DE89370400440532013000', '10115', 'Europe/Berlin', '4 März 2026']
      const gif = new File([Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64')], 'a.gif')
      const image = await lib.form({ file: lib.file(lib.isImage(), lib.imageSize({ maxWidth: 1 })) }).validate({ file: gif })
      return String([image.valid, ...rules.map((rule, index) => rule.validate(values[index]).valid)])`,
    result: 'true,true,true,true,true,true',
  },
  forms: {
    code: `const schema = { '~standard': { vendor: 'mine', validate: () => ({ issues: [{ message: 'No.', path: ['a'] }] }) } }
      const form = lib.createForm(schema)
      await form.read({ a: '1' })
      return form.value('a') + form.error('a')`,
    result: '1No.',
  },
  cache: {
    code: `await app.register(plugin)
      let renders = 0
      app.get('/', { config: { cache: { maxAge: '1h', tags: ['all'] } } }, async () => String(++renders))
      const get = async () => (await app.inject('/')).body
      return String([await get(), await get(), await app.cache.invalidate('all').then(get)])`,
    result: '1,1,2',
  },
  drafts: {
    // No form prints a token here, so the job shows that the plugin starts, and leaves a post with a false one alone.
    code: `await app.register(plugin, { secret: 'x'.repeat(32), dir: 'kept', limits: { visitorSize: '1MB' } })
      app.post('/', (_request, reply) => reply.redirect('/login', 303))
      const { statusCode, headers } = await app.inject({ method: 'POST', url: '/', body: { _form: 'default', _token: '1.a.b.c...d' } })
      return String([app.hasPlugin('@pagewright/drafts'), statusCode, 'set-cookie' in headers])`,
    result: 'true,303,false',
  },
  i18n: {
    files: { 'locales/de.json': '{ "seats": "{count, plural, one {# Platz} other {# Plätze}}" }' },
    code: `await app.register(plugin, { locales: ['de'] })
      app.get('/', (request) => request.locale + request.t('seats', { count: 1200 }))
      return (await app.inject('/')).body`,
    result: 'de1.200 Plätze',
  },
  container: {
    code: `await app.register(plugin, { factories: { a: lib.singleton(async () => 'made') }, aliases: { b: 'a' } })
      return String(app.container.get('b'))`,
    result: 'made',
  },
  testing: {
    code: `app.get('/', (_request, reply) => reply.type('text/html').send('<form action="/to"><input name="a"></form>'))
      app.get('/to', (request, reply) => reply.type('text/html').send('<h1>' + request.url))
      const page = await lib.createClient(app).get('/')
      return (await page.submit({ a: 1 })).text('h1')`,
    result: '/to?a=1',
  },
  express: {
    code: `const site = await lib.mount((fastify) => void fastify.get('/', () => 'mounted'))
      const server = http.createServer((request, response) => site(request, response, () => response.end()))
      await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(0)))
      const text = await (await fetch('http://127.0.0.1:' + Object(server.address()).port)).text()
      server.close().closeAllConnections()
      return text`,
    result: 'mounted',
  },
}

/** The job of one package as an ES module, as CommonJS, and as TypeScript of both kinds. */
export function filesOf(name, prefix) {
  const { files = {}, code } = jobs[name]
  const plugin = ['express', 'forms', 'testing'].includes(name) ? '' : 'const plugin = lib.default'
  const body = `${plugin}\nconst app = Fastify()\nasync function job() {\n${code}\n}\njob().then(console.log)\n`
  const esm = `import http from 'node:http'\nimport Fastify from 'fastify'\nimport * as lib from '${prefix}/${name}'\n${body}`
  const cjs = `const http = require('node:http')\nconst Fastify = require('fastify')\nconst lib = require('${prefix}/${name}')\n${body}`
  const own = Object.entries(files).map(([path, text]) => [path, text.replace('PREFIX', prefix)])
  return {
    ...Object.fromEntries(own),
    [`${name}.mjs`]: esm,
    [`${name}.cjs`]: cjs,
    [`${name}.mts`]: esm,
    [`${name}.cts`]: esm,
  }
}
