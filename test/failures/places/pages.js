import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import body from '@pagewright/body'
import container, { perRequest } from '@pagewright/container'
import pages, { pipe } from '@pagewright/pages'
import views from '@pagewright/views'
import { projectWith } from '../../support/files.js'

const GET = { url: '/', headers: { accept: 'text/html' } }
const POST = { ...GET, method: 'POST', payload: { name: 'a' } }
const IMPORTS = `import { setTimeout as sleep } from 'node:timers/promises'
import { action, definePage, guard, json, redirect, sse } from '@pagewright/pages'
import * as valibot from 'valibot'
import { z } from 'zod'
const { fail } = globalThis.failurePlace
const later = async (request, reply, next) => { const result = await next(); await sleep(25); return result }
`

/** A site whose index has this default export. Its files, and the functions `options` and `before`, can call `fail`. */
function site(name, exported, { template = '', files, request = GET, options, before, expected } = {}) {
  async function setup(app, fail) {
    globalThis.failurePlace = { fail }
    const sources = Object.entries({ 'index.ejs.js': exported, ...files }).map(([file, source]) => [
      `pages/${file}`,
      file.endsWith('.js') ? `${IMPORTS}export default ${source}` : source,
    ])
    const dir = projectWith({
      ...Object.fromEntries(sources),
      ...(template !== null && { 'pages/index.ejs': template }),
    })
    await app.register(views).register(body)
    await before?.(app, fail)
    await app.register(pages, { dir: join(dir, 'pages'), ...options?.(fail) })
    return request
  }
  return { name, setup, expected }
}

const page = (name, definition, rest) => site(name, `definePage({ ${definition} })`, rest)
const form = (name, actionSource, rest) =>
  page(name, `actions: { default: ${actionSource} }`, { request: POST, ...rest })
const slowOnSend = (app) => void app.addHook('onSend', (_request, _reply, payload) => sleep(20, payload))
const withService = (app, fail) => app.register(container, { factories: { service: perRequest(async () => fail()) } })
/** A promise that rejects is no error of a request that does not await it. */
const unawaited = (status = 200) => ({ sync: 500, async: status })

export default [
  site('a code-behind that is a function', '() => fail()'),
  site('an endpoint', '() => fail()', { template: null }),
  site('the top level of a code-behind', 'await fail()', { expected: 'error' }),
  site('exported data', '{ value: fail() }', { template: '<%= value %>', expected: { sync: 'error', async: 500 } }),
  site('exported data that no request reads', '{ value: fail() }', {
    request: () => sleep(1),
    expected: { sync: 'error', async: 'ok' },
  }),
  page('load', 'load: fail'),
  site('the data of a deferred part', '() => ({ fail })', {
    template: "<%= defer('_part', { value: fail() }) %>",
    files: { '_part.ejs': '' },
    expected: unawaited(),
  }),
  site('the template of a deferred part', '() => ({ fail })', {
    template: "<%= defer('_part', { fail }) %>",
    files: { '_part.ejs': '<%= fail() %>' },
    expected: 200,
  }),
  site('the source of sse()', '() => sse(async function* () { yield await fail() })', {
    template: null,
    expected: 200,
  }),
  site('the data of an event', '() => sse(function* () { yield { data: fail() } })', { template: null, expected: 200 }),
  site('what sse() is given', '() => sse(fail)', { template: null, expected: 200 }),
  form('a schema that is a function of the request', 'action((app, request) => fail(), () => {})'),
  page("the label of a form's field", 'load: () => ({ fail }), actions: { default: () => {} }', {
    template: "<%= form.field('a', { label: fail() }) %>",
  }),
  site("a layout's load", '{}', { files: { '_layout.ejs': '', '_layout.ejs.js': '() => fail()', '500.ejs': '' } }),
  site("a layout's load around a 404 page", '{}', {
    files: { '_layout.ejs': '', '_layout.ejs.js': '() => fail()', '404.ejs': '' },
    request: { ...GET, url: '/nope' },
    expected: 404,
  }),
  site("a layout's data, while another layout waits", '{}', {
    files: {
      '_layout.ejs': '',
      '_layout.ejs.js': '() => sleep(25)',
      'a/_layout.ejs': '',
      'a/_layout.ejs.js': '() => ({ value: fail() })',
      'a/index.ejs': '',
    },
    request: { ...GET, url: '/a' },
    expected: unawaited(),
  }),
  site("a page's data, while its layout waits", '() => ({ value: fail() })', {
    files: { '_layout.ejs': '', '_layout.ejs.js': '() => sleep(25)' },
    expected: unawaited(),
  }),
  page('a method', 'methods: { POST: fail }', { request: POST }),
  page('a hook of the route', 'route: { preHandler: async () => fail() }'),
  page('code that has answered', "load({ reply }) { reply.send('sent'); return fail() }", {
    before: slowOnSend,
    expected: 200,
  }),
  page('the body of a Response', 'load: () => new Response(new ReadableStream({ cancel: fail }))', {
    request: { ...GET, method: 'HEAD' },
    expected: 200,
  }),

  page('data that the template awaits second', 'load: () => ({ a: sleep(25), b: fail() })', {
    template: '<%= await a %><%= await b %>',
  }),
  page('data that nothing awaits', 'load: () => ({ a: fail() })', { expected: unawaited() }),
  page('data that waits for middleware', 'middleware: later, load: () => ({ a: { b: fail() } })', {
    expected: unawaited(),
  }),
  page(
    'data that middleware drops',
    "middleware: async (q, r, next) => await next() && redirect('/'), load: () => ({ a: fail() })",
    {
      expected: unawaited(303),
    },
  ),
  page('data of an endpoint', 'load: () => ({ a: fail() })', { template: null, expected: unawaited() }),
  page('data for another renderer', 'load: () => ({ a: fail() })', {
    options: () => ({ render: () => '' }),
    expected: unawaited(),
  }),
  page('data of an action, while load runs', 'load: () => sleep(25), actions: { default: () => ({ a: fail() }) }', {
    request: POST,
    expected: unawaited(),
  }),

  form('an action', 'action(fail)'),
  form('a Zod refinement in an action', 'action(z.object({ name: z.string().refine(fail) }), () => {})'),
  form('two Zod refinements', 'action(z.object({ name: z.string().refine(fail).refine(fail) }), () => {})'),
  form('a Valibot check', 'action(valibot.pipeAsync(valibot.any(), valibot.checkAsync(fail)), () => {})'),
  form('any Standard Schema', "action({ '~standard': { vendor: 'x', version: 1, validate: fail } }, () => {})"),
  form('a function that gives the schema', 'action(() => fail(), () => {})', { expected: 'error' }),
  form('the option translate', "({ fail }) => fail('No.')", { options: (fail) => ({ translate: fail }) }),
  page('the schema of the query', 'query: z.object({}).refine(fail)'),
  page('the schema of a parameter', 'params: { id: z.any().transform(fail) }', { request: { url: '/7' } }),

  page('middleware of a page', 'middleware: fail'),
  page('a guard', 'middleware: guard(() => fail())'),
  page("a guard's values that wait for the page", 'middleware: [later, guard(() => ({ a: fail() }))]', {
    template: '<%= a %>',
  }),
  page("a guard's values that nothing reads", 'middleware: guard(() => ({ a: fail() })), load: () => json(1)', {
    expected: unawaited(),
  }),
  page('data in json()', 'load: () => json({ a: fail() })', { expected: unawaited() }),
  page('data that middleware adds', 'middleware: [later, async (q, r, next) => ({ ...(await next()), a: fail() })]', {
    expected: unawaited(),
  }),
  page('middleware, after next()', 'middleware: async (request, reply, next) => { await next(); return fail() }'),
  page(
    'code behind middleware that does not wait for it',
    'middleware: (q, r, next) => { next(); return redirect("/") }, load: fail',
    {
      expected: 303,
    },
  ),
  page("a folder's middleware", '', { files: { '_middleware.js': 'fail' } }),
  page('middleware for an unknown URL', '', {
    files: { '_middleware.js': 'fail', '404.ejs': '' },
    request: { url: '/a' },
  }),
  page('a service as middleware', "middleware: 'service'", { before: withService }),
  page('a service as a subscriber', '', { before: withService, options: () => ({ subscribers: ['service'] }) }),
  page('a subscriber', '', { options: (fail) => ({ subscribers: [fail] }) }),
  page('the option render', '', { options: (fail) => ({ render: fail }) }),
  page('the code of 404.ejs', '', { files: { '404.ejs': '', '404.ejs.js': '() => fail()' }, request: { url: '/a' } }),
  page('the code of 500.ejs', 'load: () => null.x', { files: { '500.ejs': '', '500.ejs.js': '() => fail()' } }),

  {
    name: 'middleware in a pipe',
    setup: (app, fail) => app.get('/', pipe(fail)) && GET,
  },
  {
    name: 'middleware in a pipe that has answered',
    setup(app, fail) {
      slowOnSend(app)
      return (
        app.get(
          '/',
          pipe((_request, reply) => reply.send('sent') && fail()),
        ) && GET
      )
    },
    expected: 200,
  },
]
