// What pages adds to the form engine: the second render, query strings and the choice of an action.
import body from '@pagewright/body'
import session from '@pagewright/session'
import validation from '@pagewright/validation'
import { describe, expect, test } from 'vitest'
import { answers, code, siteWith } from './support.js'

const IMPORTS = "import { z } from 'zod'\nimport * as v from '@pagewright/validation'\n"
const page = (definition) => IMPORTS + code(`definePage(${definition})`)
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const post = (app, payload) => app.inject({ method: 'POST', url: '/a', headers: FORM, payload })

async function formSite(template, definition, before) {
  async function register(app) {
    await app.register(body)
    await before?.(app)
  }
  return siteWith({ 'a.ejs': template, 'a.ejs.js': page(definition) }, { before: register })
}

describe('an issue with no place in the template', () => {
  const actions = `{ actions: { default: action(z.object({ email: z.string(), id: z.int('No id.') }), ({ fail, request }) => {
    request.session?.flash('notice', 'Hello')
    return fail({ emial: 'Taken.' })
  }) } }`

  test('shows on the form, with its name if the schema has that field', async () => {
    const app = await formSite("<%= form.error() %>|<%= form.error('email') %>", actions)
    expect((await post(app, 'email=a&id=1')).body).toBe('Taken.|')
    expect((await post(app, 'email=a&id=x')).body).toBe('id: No id.|')
  })

  test('costs no flash message', async () => {
    const withSession = (app) => app.register(session, { secret: 'x'.repeat(32) })
    const app = await formSite("<%= flash('notice') %>|<%= form.error() %>", actions, withSession)
    expect((await post(app, 'email=a&id=1')).body).toBe('Hello|Taken.')
  })
})

test("an app's own request.validate does not replace the check", async () => {
  const definition = '{ actions: { default: action(v.form({ a: v.integer() }), () => json(true)) } }'
  const app = await formSite('', definition, (each) => each.decorateRequest('validate', () => ({ valid: true })))
  expect((await post(app, 'a=x')).statusCode).toBe(422)
})

test('an image button that names an action is an error, and no action runs', async () => {
  const app = await formSite('', "{ actions: { default: () => json('saved'), remove: () => json('removed') } }")
  const response = await post(app, '_action.x=3&_action.y=4')
  expect([response.statusCode, response.body]).toEqual([400, expect.stringContaining('cannot name an action')])
})

describe('query', () => {
  const querySite = (schema, setup) =>
    siteWith({ 'a.ejs.js': page(`{ query: ${schema}, load: ({ query }) => query }`) }, setup)

  test.each([
    'z.object({ tag: z.array(z.string()).default([]), page: z.coerce.number().default(1), on: z.boolean().default(true) })',
    'v.form({ tag: v.list(v.text()).default([]), page: v.integer().default(1), on: v.choice([true, false]).default(true) })',
  ])('is read as a form is: %s', async (schema) => {
    expect(await answers(await querySite(schema), ['/a?tag=a&page=', '/a?tag[]=a&tag[]=b&page=2&on=false'])).toEqual({
      '/a?tag=a&page=': '{"tag":["a"],"page":1,"on":true}',
      '/a?tag[]=a&tag[]=b&page=2&on=false': '{"tag":["a","b"],"page":2,"on":false}',
    })
  })

  test('reads what url() writes', async () => {
    const app = await querySite(
      'z.object({ at: z.date(), size: z.object({ min: z.int() }), by: z.array(z.object({ up: z.boolean() })) })',
    )
    const query = { at: new Date('2026-03-04T09:30Z'), size: { min: 3 }, by: [{ up: true }] }
    expect((await app.inject(app.pages.url('a', query))).body).toBe(JSON.stringify(query))
  })

  test("is refused in the visitor's language", async () => {
    const request = { url: '/a', headers: { 'accept-language': 'de', accept: 'application/json' } }
    const ours = await querySite('v.form({ q: v.text() })', { before: (app) => app.register(validation) })
    expect((await ours.inject(request)).json().message).toContain('q: Füllen Sie dieses Feld aus.')
    const zod = await querySite('z.object({ q: z.string() })', { options: { translate: () => 'Fehlt.' } })
    expect((await zod.inject(request)).json().message).toContain('q: Fehlt.')
  })
})
