import formbody from '@fastify/formbody'
import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import Sqlite from 'libsql'
import * as valibot from 'valibot'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import validation, * as v from '../src/index.ts'

const person = v.form({ name: v.text(v.stringLength({ min: 2 })), age: v.integer() })
const echo = async ({ body, query, params }) => ({ body, query, params })
const post = (app, payload, options) => app.inject({ method: 'POST', url: '/', payload, ...options })

async function appWith(options, serverOptions) {
  const app = Fastify(serverOptions)
  onTestFinished(() => app.close())
  await app.register(validation, options)
  return app
}

test("each part of a request is replaced by the schema's value", async () => {
  const app = await appWith()
  const schema = {
    body: person,
    params: v.form({ id: v.integer() }),
    query: v.form({ tag: v.list(v.text()) }),
    headers: v.form({ 'x-size': v.integer() }),
  }
  app.post('/:id', { schema }, async (request) => ({
    ...(await echo(request)),
    size: request.headers['x-size'],
    host: request.headers.host,
  }))
  const response = await post(
    app,
    { name: ' Ada ', age: '36', admin: true },
    { url: '/7?tag=a', headers: { 'X-Size': '3' } },
  )
  expect(response.json()).toEqual({
    body: { name: 'Ada', age: 36 },
    params: { id: 7 },
    query: { tag: ['a'] },
    size: 3,
    host: 'localhost:80',
  })
})

test("failure is Fastify's 400, with every issue, also over a real connection", async () => {
  const app = await appWith()
  app.post('/', { schema: { body: person } }, echo)
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"name":"A","age":null}',
  })
  expect(response.status).toBe(400)
  expect(await response.json()).toEqual({
    statusCode: 400,
    code: 'FST_ERR_VALIDATION',
    error: 'Bad Request',
    message: 'body/name Use 2 or more characters., body/age Fill in this field.',
    issues: [
      { code: 'stringLengthTooShort', message: 'Use 2 or more characters.', path: ['name'] },
      { code: 'isEmpty', message: 'Fill in this field.', path: ['age'] },
    ],
  })
})

test("the app's error handler gets error.validation, and its answer is left alone", async () => {
  const app = await appWith()
  app.setErrorHandler((error, _, reply) =>
    reply.code(422).send({ part: error.validationContext, first: error.validation[0], count: error.issues.length }),
  )
  app.get('/', { schema: { querystring: person } }, echo)
  const response = await app.inject('/')
  expect(response.json()).toEqual({
    part: 'querystring',
    first: expect.objectContaining({ instancePath: '/name', keyword: 'isEmpty' }),
    count: 2,
  })
  expect((await app.inject({ method: 'HEAD', url: '/' })).statusCode).toBe(422)
})

test.each([
  ['sync', person],
  [
    'async',
    v.form(
      person.fields,
      v.callback(async () => true),
    ),
  ],
])('attachValidation hands the error of a %s schema to the handler', async (_, body) => {
  const app = await appWith()
  app.post('/', { schema: { body }, attachValidation: true }, async (request) => ({
    issues: request.validationError?.validation.length,
    body: request.body,
  }))
  expect((await post(app, { name: 'A' })).json()).toEqual({ issues: 2, body: { name: 'A' } })
  expect((await post(app, { name: 'Ada', age: '1' })).json()).toEqual({ body: { name: 'Ada', age: 1 } })
})

test('an async schema gives its value, and a database outage is a 500', async () => {
  const db = new Sqlite(':memory:')
  db.exec("CREATE TABLE users (name TEXT); INSERT INTO users VALUES ('ada')")
  const app = await appWith()
  app.post(
    '/',
    {
      schema: { body: v.form({ error: v.text(v.noRecordExists({ db, table: 'users', field: 'name' })) }) },
      attachValidation: false,
    },
    echo,
  )
  expect((await post(app, { error: ' bob ' })).json().body).toEqual({ error: 'bob' })
  expect((await post(app, { error: 'ada' })).json().issues[0].code).toBe('recordFound')
  db.exec('DROP TABLE users')
  expect((await post(app, { error: 'bob' })).json()).toMatchObject({ statusCode: 500, code: 'PW_VALIDATION_LOOKUP' })
})

test('a rule that throws is a 500', async () => {
  const app = await appWith()
  app.post('/', { schema: { body: v.callback({ callback: () => null.x, throwExceptions: true }) } }, echo)
  expect((await post(app, {})).statusCode).toBe(500)
})

test.each([
  ['Zod', z.object({ list: z.array(z.coerce.number().min(1)) }), 'too_small'],
  ['async Zod', z.object({ list: z.array(z.coerce.number().refine(async (number) => number > 0)) }), 'custom'],
  [
    'Valibot',
    valibot.object({
      list: valibot.array(valibot.pipe(valibot.string(), valibot.transform(Number), valibot.minValue(1))),
    }),
    'min_value',
  ],
])('a route takes a schema from %s', async (_, body, code) => {
  const app = await appWith()
  app.post('/', { schema: { body } }, echo)
  expect((await post(app, { list: ['2'] })).json().body).toEqual({ list: [2] })
  expect((await post(app, { list: ['2', '0'] })).json().issues).toEqual([
    { code, message: expect.any(String), path: ['list', 1] },
  ])
})

test("JSON Schema is left to the app's Ajv, beside a form and on the same route", async () => {
  const app = await appWith({}, { ajv: { customOptions: { useDefaults: false } } })
  app.addSchema({ $id: 'page', type: 'object', properties: { page: { type: 'integer' }, size: { default: 1 } } })
  app.post('/', { schema: { body: person, querystring: { $ref: 'page#' } } }, echo)
  app.get('/', { schema: { querystring: { $ref: 'page#' } } }, echo)
  const ada = { name: 'Ada', age: 1 }
  expect((await post(app, ada, { url: '/?page=2' })).json()).toEqual({ body: ada, query: { page: 2 }, params: {} })
  const refusal = {
    statusCode: 400,
    code: 'FST_ERR_VALIDATION',
    error: 'Bad Request',
    message: 'querystring/page must be integer',
  }
  expect((await post(app, ada, { url: '/?page=x' })).json()).toEqual(refusal)
  expect((await app.inject('/?page=x')).json()).toEqual(refusal)
})

test('a body may have a schema for each media type', async () => {
  const app = await appWith()
  const content = { 'application/json': { schema: person }, 'text/plain': { schema: { type: 'string', maxLength: 2 } } }
  app.post('/', { schema: { body: { content } } }, echo)
  const status = async (payload, type) => (await post(app, payload, { headers: { 'content-type': type } })).statusCode
  expect([
    await status('{}', `${app.version === '5.0.0' ? 'application/json' : 'Application/JSON'} ; charset=utf-8`),
    await status('ab', 'text/plain'),
    await status('abc', 'text/plain'),
  ]).toEqual([400, 200, 400])
})

test('validation comes after every preValidation hook, and routes may share options', async () => {
  const app = await appWith()
  const options = {
    schema: { body: person },
    preValidation: [async (request) => Object.assign(request.body, { name: 'Ada' })],
  }
  app.addHook('onRoute', (route) => {
    route.preValidation = [...route.preValidation, async (request) => Object.assign(request.body, { age: '3' })]
  })
  app.post('/a', options, echo)
  app.register(async (child) => child.post('/', options, echo), { prefix: '/b' })
  for (const url of ['/a', '/b', '/b/'])
    expect((await post(app, {}, { url })).json().body).toEqual({ name: 'Ada', age: 3 })
  expect(options.preValidation).toHaveLength(1)
})

test("a route's schemaErrorFormatter words the error", async () => {
  const app = await appWith()
  app.post(
    '/',
    { schema: { body: person }, schemaErrorFormatter: (errors, part) => new Error(`${errors.length} in ${part}`) },
    echo,
  )
  expect((await post(app, {})).json().message).toBe('2 in body')
})

test('a route that is declared before the plugin has loaded fails at boot, even with a lenient Ajv', async () => {
  const app = Fastify({ ajv: { customOptions: { strict: false } } })
  app.register(validation)
  app.post('/', { schema: { body: person } }, echo)
  await expect(app.ready()).rejects.toThrow('await app.register(validation)')
})

test("the language follows Accept-Language, unless the app's choice comes first", async () => {
  const app = await appWith({
    locale: 'es',
    localeOf: (request) => request.query.lang,
    catalogs: { nl: { isEmpty: 'Vul dit in.' } },
  })
  app.post('/', { schema: { body: v.form({ a: v.text() }) } }, echo)
  const message = async (language, url = '/') =>
    (await post(app, {}, { url, headers: { 'accept-language': language } })).json().issues[0].message
  expect(
    await Promise.all([message('ja, de;q=0.5'), message('nl-NL'), message('ja'), message('de', '/?lang=fr')]),
  ).toEqual(['Füllen Sie dieses Feld aus.', 'Vul dit in.', 'Rellene este campo.', 'Remplissez ce champ.'])
})

test('request.validate takes any schema, with the translator and the length cap of the plugin', async () => {
  const app = await appWith({ translator: (_, { locale, code }) => `${locale}: ${code}`, messageLength: 12 })
  app.post('/', async (request) => [
    request.validate(person),
    await request.validate(z.string(), 5),
    request.validate(v.integer(), '5'),
  ])
  expect((await post(app, { name: 'Ada' }, { headers: { 'accept-language': 'ja' } })).json()).toEqual([
    { valid: false, issues: [{ code: 'isEmpty', message: 'ja: isEmpty', path: ['age'] }] },
    { valid: false, issues: [{ code: 'invalid_type', message: 'ja: inval...', path: [] }] },
    { valid: true, value: 5 },
  ])
})

test('request.validate never takes a string for a path', async () => {
  const app = await appWith()
  app.post('/', async (request) => request.validate(v.fileExists(), request.body.file))
  expect((await post(app, { file: import.meta.filename })).json().valid).toBe(false)
})

test('a wrong option of the plugin is a boot error', async () => {
  await expect(appWith({ messageLength: '9' })).rejects.toThrow(/"messageLength" of the validation plugin/)
})

test("app.validators names an app's own rules, and finds others in the container", async () => {
  const [app, other] = [await appWith(), await appWith()]
  app.validators.register(
    'Even',
    v.defineValidator({ name: 'Even', messages: { odd: 'Odd.' }, validate: (number) => number % 2 === 0 }),
  )
  const services = new Map([
    ['short', v.stringLength({ max: 3 })],
    ['config', {}],
  ])
  app.decorate('container', services)
  const chain = app.validators.chainFrom([
    { name: 'Explode', options: { validator: { name: 'even' } } },
    { name: 'short' },
  ])
  expect(chain.validate('2,31').issues.map((issue) => issue.code)).toEqual(['odd', 'stringLengthTooLong'])
  expect([app.validators.is(2, 'Even'), app.validators.has('config'), other.validators.has('Even')]).toEqual([
    true,
    false,
    false,
  ])
  expect(() => app.validators.register('even', v.digits())).toThrow(/already registered/)
})

test.each(['before', 'after'])('@fastify/swagger, registered %s the plugin, documents forms and Zod', async (order) => {
  const app = Fastify()
  const plugins = [[swagger, { openapi: {} }], [validation]]
  for (const [plugin, options] of order === 'before' ? plugins : plugins.toReversed())
    await app.register(plugin, options)
  const schema = {
    body: person,
    querystring: z.object({ q: z.string() }),
    headers: valibot.object({}),
    response: { 200: v.form({ age: v.integer() }) },
  }
  app.post('/', { schema }, async (request) => request.body)
  expect((await post(app, { name: 'Ada', age: '3' }, { url: '/?q=a' })).json()).toEqual({ age: 3 })
  expect(app.swagger().paths['/'].post).toMatchObject({
    requestBody: {
      content: {
        'application/json': {
          schema: { required: ['name', 'age'], properties: { name: { type: 'string', minLength: 2 } } },
        },
      },
    },
    parameters: [{ in: 'query', name: 'q', required: true }],
    responses: { 200: { content: { 'application/json': { schema: { properties: { age: { type: 'integer' } } } } } } },
  })
})

test('a route reads a form post as a page does, whichever parser it has', async () => {
  const app = Fastify()
  await app.register(formbody).register(validation)
  const body = v.form({ topics: v.list(v.text()).default(['news']), rows: v.list(v.form({ note: v.text() })) })
  app.post('/', { schema: { body } }, (request) => request.body)
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const posted = await app.inject({ method: 'POST', url: '/', headers, payload: 'rows[0][note]=a%0D%0Ab' })
  expect(posted.json()).toEqual({ topics: [], rows: [{ note: 'a\nb' }] })
  const sent = await app.inject({ method: 'POST', url: '/', payload: { rows: [{ note: 'a\r\nb' }] } })
  expect(sent.json()).toEqual({ topics: ['news'], rows: [{ note: 'a\r\nb' }] })
})
