import validation, * as v from '@pagewright/validation'
import * as valibot from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as zod3 } from 'zod/v3'

const POST = { method: 'POST', url: '/' }

/** A route whose body is `{ a, b }`. Both fields fail, so a second failure comes while the first is awaited. */
function inBody(name, makeSchema, { value = 'x', expected, makeOptions, makeRoute } = {}) {
  return {
    name,
    expected,
    async setup(app, fail) {
      await app.register(validation, makeOptions?.(fail))
      app.post('/', { schema: { body: makeSchema(fail) }, ...makeRoute?.(fail) }, () => 'ran')
      return { ...POST, payload: { a: value, b: value } }
    },
  }
}
const both = (field) => ({ a: field, b: field })
const inField = (name, makeField, settings) => inBody(name, (fail) => v.form(both(makeField(fail))), settings)
const inRule = (name, makeRule, settings) => inField(name, (fail) => v.text(makeRule(fail)), settings)
const onRefusal = (name, settings) => inRule(name, () => v.digits(), settings)

/** What the app calls itself, outside a request. */
function inCall(name, call) {
  return {
    name,
    expected: 'error',
    async setup(app, fail) {
      await app.register(validation)
      return () => call(app, fail)
    },
  }
}

const standard = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } })
const throwing = (callback) => v.callback({ callback, throwExceptions: true })
const lookup = (options) => v.recordExists({ db: { query: async () => ({ rows: [] }) }, ...options })
const USERS = { table: 'users', field: 'name' }
const REFUSED = { expected: 400 }
const EMAIL = { value: 'ada@example.org' }
const own = (definition) => v.defineValidator({ name: 'Own', messages: { no: 'No.' }, validate() {}, ...definition })()
const pending = () => new Promise((_, reject) => setTimeout(reject, 5, new Error('down')))

export default [
  inBody('a schema of a route', standard),
  inRule('a schema as a rule', standard),
  {
    name: 'a schema in request.validate()',
    async setup(app, fail) {
      await app.register(validation)
      app.post('/', async (request) => request.validate(standard(fail)))
      return POST
    },
  },
  inBody('Zod refinements', (fail) => z.object(both(z.string().refine(fail).superRefine(fail)))),
  inBody('a Zod refinement after one that waits', (fail) => z.object(both(z.string().refine(pending).refine(fail)))),
  inBody('Zod transforms', (fail) => z.object(both(z.string().transform(fail)))),
  inBody('zod/mini', (fail) => mini.object({ a: mini.transform(fail), b: mini.string().check(mini.refine(fail)) })),
  inBody('Zod 3', (fail) => zod3.object({ a: zod3.string().refine(fail), b: zod3.string().transform(fail) })),
  inBody('Valibot', (fail) => valibot.objectAsync(both(valibot.pipeAsync(valibot.string(), valibot.checkAsync(fail))))),

  inField('when()', (fail) => v.text().when(fail)),
  inField('default()', (fail) => v.text().default(fail), { value: '' }),
  inField('the entries of a list', (fail) => v.list(v.text(throwing(fail))), { value: ['x', 'y'] }),
  inBody('a field after one that waits', (fail) => v.form({ a: v.text(throwing(pending)), b: v.text(throwing(fail)) })),
  inBody('a rule for a whole form', (fail) => v.form(both(v.text()), throwing(fail))),
  inBody('a rule that reads one field while another is wrong', (callback) =>
    v.form({ a: v.text(), b: v.integer() }, v.callback({ callback, reads: 'a', throwExceptions: true })),
  ),

  inRule('callback', v.callback, REFUSED),
  inRule('callback with throwExceptions', throwing),
  inRule('a chain', (fail) => v.chain(throwing(fail), throwing(fail))),
  inRule('explode', (fail) => v.explode({ validator: throwing(fail) }), { value: 'x,y' }),
  inRule('conditional', (rule) => v.conditional({ rule, validators: v.digits() })),
  inRule('defineValidator', (validate) => own({ validate })),
  inRule('isValid() of an object', (isValid) => ({ isValid, getMessages: () => ({}) })),
  inRule('getMessages() of an object', (getMessages) => ({ isValid: () => false, getMessages })),
  inRule('uriHandler', (uriHandler) => v.uri({ uriHandler })),
  inRule('the characters of a barcode', (characters) => v.barcode({ adapter: { characters } })),
  inRule('the checksum of a barcode', (checksum) => v.barcode({ adapter: { characters: 128, checksum } })),
  inRule('a bound of dateComparison', (min) => v.dateComparison({ min }), { value: '2031-12-24' }),
  inRule('the service of creditCard', (service) => v.creditCard({ service }), {
    ...REFUSED,
    value: '4111111111111111',
  }),
  inRule('the service of postCode', (service) => v.postCode({ format: /x/, service }), REFUSED),
  inRule('hostnameValidator', (fail) => v.emailAddress({ hostnameValidator: throwing(fail) }), EMAIL),
  inRule(
    'resolveMx',
    (resolveMx) => v.emailAddress({ mx: true, onLookupError: 'throw', resolver: { resolveMx } }),
    EMAIL,
  ),
  inRule(
    'resolve6 after a resolve4 that waits',
    (resolve6) => {
      const resolver = { resolveMx: async () => [], resolve4: pending, resolve6 }
      return v.emailAddress({ deep: true, onLookupError: 'throw', resolver })
    },
    EMAIL,
  ),

  inRule('a pg client', (query) => lookup({ ...USERS, db: { query } })),
  inRule('a mysql2 client', (execute) => lookup({ ...USERS, db: { execute } })),
  inRule('prepare() of SQLite', (prepare) => lookup({ ...USERS, db: { prepare } })),
  inRule('a statement of SQLite', (all) => lookup({ ...USERS, db: { prepare: () => ({ all }) } })),
  inRule('a callback that takes the request', (fail) => throwing((_value, _input, request) => fail(request))),
  inRule('a query of your own', (query) => lookup({ query })),
  inRule('an excluded value', (value) => lookup({ ...USERS, exclude: { field: 'id', value } })),

  inRule("a rule's translator", (translator) => v.digits({ translator })),
  onRefusal('translator', { makeOptions: (translator) => ({ translator }) }),
  onRefusal('translate()', { makeOptions: (translate) => ({ translator: { translate } }) }),
  inBody('the translator of a Zod message', () => z.null(), { makeOptions: (translator) => ({ translator }) }),
  onRefusal('localeOf', { makeOptions: (localeOf) => ({ localeOf }) }),
  inField('localeOf for a number', () => v.number().locale(), { makeOptions: (localeOf) => ({ localeOf }) }),
  onRefusal('schemaErrorFormatter', { makeRoute: (schemaErrorFormatter) => ({ schemaErrorFormatter }) }),

  inCall('a registered factory', (app, fail) => app.validators.register('Own', fail).create('Own')),
  inCall('jsonSchema of defineValidator', (_, jsonSchema) => own({ jsonSchema })),
  {
    name: 'a service of the container',
    expected: 'error',
    async setup(app, get) {
      await app.decorate('container', { has: () => true, get }).register(validation)
      return () => app.validators.create('Own')
    },
  },
  inBody(
    "a schema's JSON Schema converter",
    (input) => ({ '~standard': { ...standard((value) => ({ value }))['~standard'], jsonSchema: { input } } }),
    { expected: 200 },
  ),
]
