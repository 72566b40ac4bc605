import formbody from '@fastify/formbody'
import bodyParser from '@pagewright/body'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'
import { code, siteWith } from './support.js'

/** One form, in each library. */
const schemas = {
  Pagewright: `import * as v from '@pagewright/validation'
    const schema = v.form({
      name: v.text(v.stringLength({ min: 2, max: 20 })),
      email: v.text(v.emailAddress()),
      password: v.password(v.stringLength({ min: 8 })),
      bio: v.text(v.stringLength({ max: 100 })).optional(),
      age: v.integer(v.between({ min: 18, max: 120 })).optional(),
      plan: v.choice(['free', 'pro']).default('free'),
      team: v.text(),
      tags: v.list(v.choice(['a', 'b'])).default([]),
      news: v.checkbox().default(true),
      rows: v.list(v.form({ sku: v.text(), qty: v.number() })),
    })`,
  Zod: `import { z } from 'zod'
    const schema = z.object({
      name: z.string().min(2).max(20),
      email: z.email(),
      password: z.string().min(8),
      bio: z.string().max(100).optional(),
      age: z.number().int().min(18).max(120).optional(),
      plan: z.enum(['free', 'pro']).default('free'),
      team: z.string().min(1),
      tags: z.array(z.enum(['a', 'b'])),
      news: z.boolean().default(true),
      rows: z.array(z.object({ sku: z.string().min(1), qty: z.number() })),
    })`,
  Valibot: `import * as v from 'valibot'
    const schema = v.object({
      name: v.pipe(v.string(), v.minLength(2), v.maxLength(20)),
      email: v.pipe(v.string(), v.email()),
      password: v.pipe(v.string(), v.minLength(8)),
      bio: v.optional(v.pipe(v.string(), v.maxLength(100))),
      age: v.optional(v.pipe(v.number(), v.integer(), v.minValue(18), v.maxValue(120))),
      plan: v.optional(v.picklist(['free', 'pro']), 'free'),
      team: v.pipe(v.string(), v.nonEmpty()),
      tags: v.array(v.picklist(['a', 'b'])),
      news: v.optional(v.boolean(), true),
      rows: v.array(v.object({ sku: v.pipe(v.string(), v.nonEmpty()), qty: v.number() })),
    })`,
}
const parsers = { '@fastify/formbody': formbody, '@pagewright/body': bodyParser }

const template = `<form <%= form.attrs() %>><%= form.message() %>
<% for (const name of ['name', 'email', 'password', 'age', 'news']) { %><input <%= form.attrs(name) %>>
<% } %><%= form.textarea('bio') %>
<input <%= form.attrs('plan', 'free') %>><input <%= form.attrs('plan', 'pro') %>>
<%= form.select('team', teams, { placeholder: 'Choose' }) %>
<input <%= form.attrs('tags', 'a') %>><input <%= form.attrs('tags', 'b') %>>
<% for (const row of form.rows('rows')) { %><input <%= form.attrs(row + '[sku]') %>><input <%= form.attrs(row + '.qty') %>><% } %>
errors: <%= form.errors.map((error) => error.name).sort() %>;`

const behind = code(`definePage({
  load: () => ({ teams: { red: 'Red', blue: '<Blue>' } }),
  actions: {
    default: action(schema, ({ data, fail, request }) => {
      if (data.name === 'taken') return fail({ name: 'That name is taken.', '': 'Try <again>.' })
      if (request.query.echo) return json(data)
    }),
  },
})`)

const valid = 'name=Ada&email=a%40example.com&password=long-enough&bio=&age=&team=blue&rows[0][sku]=A&rows[0][qty]=1.5'

function post(app, url, payload, headers) {
  return app.inject({
    method: 'POST',
    url,
    payload,
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
  })
}

/** The attributes of the tags that have this name. */
function tagsOf(html, name) {
  return [...html.matchAll(/<(?:input|select|textarea) ([^>]*)>/g)]
    .map(([, text]) =>
      Object.fromEntries([...text.matchAll(/([\w-]+)(?:="([^"]*)")?/g)].map(([, key, value]) => [key, value ?? true])),
    )
    .filter((tag) => tag.name === name)
    .map(({ name: _, ...rest }) => rest)
}

const pairs = Object.keys(schemas).flatMap((library) => Object.keys(parsers).map((parser) => [library, parser]))

describe.each(pairs)('%s with %s', (library, parser) => {
  const start = () =>
    siteWith(
      { 'join.ejs': template, 'join.ejs.js': `${schemas[library]}\n${behind}` },
      { before: (app) => app.register(parsers[parser]) },
    )

  test('an empty form has the constraints and defaults of the schema', async () => {
    const { body } = await (await start()).inject('/join')
    expect(body).toContain('<form method="post">\n')
    expect(tagsOf(body, 'name')).toEqual([{ required: true, minlength: '2', maxlength: '20' }])
    // Our emailAddress() takes addresses that type="email" would refuse.
    const email = library === 'Pagewright' ? { inputmode: 'email', pattern: '.*@.*' } : { type: 'email' }
    expect(tagsOf(body, 'email')).toEqual([{ ...email, required: true }])
    expect(tagsOf(body, 'password')).toEqual([{ type: 'password', required: true, minlength: '8' }])
    expect(tagsOf(body, 'bio')).toEqual([{ maxlength: '100' }])
    expect(tagsOf(body, 'age')).toEqual([{ type: 'number', min: '18', max: '120', step: '1' }])
    expect(tagsOf(body, 'news')).toEqual([{ type: 'checkbox', checked: true }])
    expect(tagsOf(body, 'plan')).toEqual([
      { type: 'radio', value: 'free', checked: true },
      { type: 'radio', value: 'pro' },
    ])
    expect(tagsOf(body, 'team')).toEqual([{ required: true }])
    expect(tagsOf(body, 'tags')).toEqual([
      { type: 'checkbox', value: 'a' },
      { type: 'checkbox', value: 'b' },
    ])
    // Only our list needs a row. In the others, the row may be left blank.
    const required = library === 'Pagewright' || undefined
    expect(tagsOf(body, 'rows[0][qty]')).toEqual([{ type: 'number', required, step: 'any' }])
  })

  test('what a browser sends becomes typed data', async () => {
    const app = await start()
    const base = {
      name: 'Ada',
      email: 'a@example.com',
      password: 'long-enough',
      team: 'blue',
      rows: [{ sku: 'A', qty: 1.5 }],
    }
    expect((await post(app, '/join?echo=1', valid)).json()).toEqual({ ...base, plan: 'free', tags: [], news: false })
    const more = `${valid.replace('age=', 'age=+30')}&plan=pro&tags=b&news=on&rows[7][sku]=B&rows[7][qty]=2&extra=1&_action=default`
    expect((await post(app, '/join?echo=1', more)).json()).toEqual({
      ...base,
      ...{ age: 30, plan: 'pro', tags: ['b'], news: true, rows: [...base.rows, { sku: 'B', qty: 2 }] },
    })
  })

  test('success redirects to the same URL, query and all', async () => {
    expect(await post(await start(), '/join?page=3', valid)).toMatchObject({
      statusCode: 303,
      headers: { location: '/join?page=3' },
    })
  })

  test('failure is a 422 with the page loaded again and the input kept, as text', async () => {
    const typed =
      'name="><b>&email=nope&password=short&bio=%0A</textarea>&age=x&plan=pro&team=blue&tags=a&tags=b&rows[2][sku]=A&rows[2][qty]=1&rows[5][sku]=&rows[5][qty]=2'
    const { statusCode, body } = await post(await start(), '/join?page=3', typed)
    expect([statusCode, /errors: (.*);/.exec(body)[1]]).toEqual([422, 'age,email,password,rows[1][sku]'])
    expect(tagsOf(body, 'name')[0]).toEqual({
      value: '&#34;&gt;&lt;b&gt;',
      required: true,
      minlength: '2',
      maxlength: '20',
    })
    expect(tagsOf(body, 'email')[0]).toMatchObject({
      value: 'nope',
      'aria-invalid': 'true',
      'aria-describedby': 'default-email-error',
    })
    expect(body).not.toContain('short')
    expect(body).toContain('>\n\n&lt;/textarea&gt;</textarea>')
    expect(body).toContain(
      '<option value="">Choose</option><option value="red">Red</option><option value="blue" selected>&lt;Blue&gt;</option>',
    )
    const checked = (name) => tagsOf(body, name).map((tag) => tag.checked === true)
    expect([checked('plan'), checked('tags'), checked('news')]).toEqual([[false, true], [true, true], [false]])
    expect(tagsOf(body, 'rows[1][sku]')[0]['aria-invalid']).toBe('true')
    expect([tagsOf(body, 'rows[0][sku]')[0].value, tagsOf(body, 'rows[1][qty]')[0].value]).toEqual(['A', '2'])
  })

  test('fail() marks a field, and the whole form', async () => {
    const { statusCode, body } = await post(await start(), '/join', valid.replace('Ada', 'taken'))
    expect([statusCode, tagsOf(body, 'name')[0]['aria-invalid']]).toEqual([422, 'true'])
    expect(body).toContain('<span id="default-error" class="error" role="alert">Try &lt;again&gt;.</span>')
  })

  test('a client that asks for JSON gets the issues, without its input', async () => {
    const response = await post(
      await start(),
      '/join',
      valid.replace('long-enough', 'hunter2').replace('[sku]=A', '[sku]='),
      { accept: 'application/json' },
    )
    expect([response.statusCode, response.json().issues.map(({ path }) => path)]).toEqual([
      422,
      [['password'], ['rows', 0, 'sku']],
    ])
    expect(response.body).not.toContain('hunter2')
  })

  test('no shape of input is a 500', async () => {
    const app = await start()
    const odd = [
      '',
      'name[a]=1',
      'name=a&name=b',
      'rows=1',
      'rows[x]=1',
      'rows[0]=1',
      'tags[0][a]=1',
      'news[a]=1',
      'rows[99999999][sku]=1',
    ]
    odd.push(
      '__proto__[x]=1',
      'constructor[prototype][x]=1',
      'name=1&name[b]=2',
      'bio[]=1',
      'name[toString]=1',
      'news[toString]=1',
      'rows[][sku]=1',
    )
    for (const payload of odd) expect([400, 422], payload).toContain((await post(app, '/join', payload)).statusCode)
    for (const payload of ['null', '[]', '"text"', '{"name":{"toString":1},"news":{"toString":1},"rows":[null]}']) {
      expect((await post(app, '/join', payload, { 'content-type': 'application/json' })).statusCode, payload).toBe(422)
    }
    expect({}.x).toBeUndefined()
  })
})

const withZod = (page, definition, options) =>
  siteWith(
    { ...(page && { 'a.ejs': page }), 'a.ejs.js': `import { z } from 'zod'\n${code(`definePage({ ${definition} })`)}` },
    { before: (app) => app.register(formbody), options },
  )

// HTML has only inclusive bounds. An integer gets the nearest valid value, and a fraction gets the bound itself.
test.each([
  ['z.number().int().gt(0).lt(10)', { min: '1', max: '9', step: '1' }],
  ['z.number().int().gt(-10).lt(0)', { min: '-9', max: '-1', step: '1' }],
  ['z.number().int().gt(0.5).lt(9.5)', { min: '1', max: '9', step: '1' }],
  ['z.number().int().gt(-9.5).lt(-0.5)', { min: '-9', max: '-1', step: '1' }],
  ['z.number().gt(0).lt(10)', { min: '0', max: '10', step: 'any' }],
  ['z.number().gt(0.5).lt(9.5)', { min: '0.5', max: '9.5', step: 'any' }],
])('the exclusive bounds of %s let the browser accept every valid value', async (schema, expected) => {
  const definition = `actions: { default: action(z.object({ n: ${schema} }), () => {}) }`
  const app = await withZod("<input <%= form.attrs('n') %>>", definition)
  expect(tagsOf((await app.inject('/a')).body, 'n')).toEqual([{ type: 'number', required: true, ...expected }])
})

describe('several actions on a page', () => {
  const page = `<%= forms.close.hidden() %>|<%= form.value('text') %>|<%= forms.close.value('text') %>|<%= forms.close.error('text') %>|<%= note %>`
  const definition = `load: () => ({ note: 'loaded' }), actions: {
    default: action(z.object({ text: z.string() }), ({ data }) => ({ note: 'saved ' + data.text })),
    close: action(z.object({ text: z.string().min(3, 'Say why.') }), () => redirect('/closed')),
    plain({ data, fail }) { throw fail({ text: data.text }) } }`
  const hidden = '<input type="hidden" name="_action" value="close">'

  test.each([
    ['text=hi', 200, `${hidden}||||saved hi`],
    ['_action=close&text=no', 422, `${hidden}||no|Say why.|loaded`],
    ['_action=close&text=', 422, `${hidden}|||Say why.|loaded`],
    ['_action=default&_action=close&text=done', 303, ''],
    ['_action=plain&text=x', 422, `${hidden}||||loaded`],
  ])('%s', async (payload, statusCode, body) => {
    expect(await post(await withZod(page, definition), '/a', payload)).toMatchObject({ statusCode, body })
  })

  test.each(['typo', 'constructor', '__proto__', ''])('_action=%s is a 404, and no action runs', async (name) => {
    expect((await post(await withZod(page, definition), '/a', `_action=${name}&text=hi`)).statusCode).toBe(404)
  })
})

test('a schema may be a function of the app', async () => {
  const app = await withZod(
    "<%= form.attrs('x') %>",
    'actions: { default: action((app) => z.object({ x: z.string().min(app.pages.list().length + 1) }), () => {}) }',
  )
  expect((await app.inject('/a')).body).toBe('name="x" required minlength="2"')
  expect([(await post(app, '/a', 'x=a')).statusCode, (await post(app, '/a', 'x=ab')).statusCode]).toEqual([422, 303])
  await expect(withZod('', 'actions: { a: action(() => 1, () => {}) }')).rejects.toThrow('a function that gives one')
})

test('an endpoint may have actions too', async () => {
  const app = await withZod(
    undefined,
    'actions: { default: action(z.object({ n: z.number() }), ({ data }) => data.n ? data : undefined) }',
  )
  expect((await post(app, '/a', 'n=1')).body).toBe('{"n":1}')
  expect((await post(app, '/a', 'n=0')).statusCode).toBe(204)
  expect((await post(app, '/a', 'n=x', { accept: 'text/html' })).json().issues[0].path).toEqual(['n'])
})

describe('htmx', () => {
  const page = `<h1><% fragment('box') %><%= state %><%= form.error('text') %><% stop() %>`
  const definition = `load: () => ({ state: 'loaded' }), actions: {
    default: action(z.object({ text: z.string().min(2, '!') }), ({ data }) => data.text === 'go' ? redirect('/there') : undefined, { fragment: 'box' }) }`
  const htmx = { 'hx-request': 'true' }

  test.each([
    ['success gives the fragment', 'text=ok', htmx, { statusCode: 200, body: 'loaded' }],
    ['failure gives the fragment', 'text=x', htmx, { statusCode: 422, body: 'loaded!' }],
    ['a redirect is for the whole window', 'text=go', htmx, { statusCode: 204, headers: { 'hx-redirect': '/there' } }],
    ['without JavaScript, success redirects', 'text=ok', {}, { statusCode: 303 }],
    [
      'a boosted form gets the page',
      'text=x',
      { ...htmx, 'hx-boosted': 'true' },
      { statusCode: 422, body: '<h1>loaded!' },
    ],
  ])('%s', async (_, payload, headers, expected) => {
    expect(await post(await withZod(page, definition), '/a', payload, headers)).toMatchObject(expected)
  })
})

test('defaults fill an edit form until the visitor posts', async () => {
  const page = `<% form.defaults({ title: 'Old', open: true, due: new Date(0), rows: [{ n: 1 }, { n: 2 }] }) -%>
<input <%= form.attrs('title') %>><input <%= form.attrs('open') %>><input <%= form.attrs('due') %>><%= form.rows('rows').map((row) => form.value(row + '.n')) %>`
  const schema =
    'z.object({ title: z.string(), open: z.boolean(), due: z.date(), rows: z.array(z.object({ n: z.number() })) })'
  const app = await withZod(page, `actions: { default: action(${schema}, ({ data }) => json(data)) }`)
  expect((await app.inject('/a')).body).toBe(
    '<input name="title" required value="Old"><input type="checkbox" name="open" checked><input type="date" name="due" required value="1970-01-01">1,2',
  )
  const { body } = await post(app, '/a', 'title=&due=2026-02-30')
  expect([
    tagsOf(body, 'title')[0].value,
    tagsOf(body, 'open')[0].checked,
    tagsOf(body, 'due')[0]['aria-invalid'],
  ]).toEqual([undefined, undefined, 'true'])
  expect((await post(app, '/a', 'title=a&due=2026-03-01')).json().due).toBe('2026-03-01T00:00:00.000Z')
})

test.each([
  ['z.string().regex(/^[a-z-]+$/)', '', 'name="x" required pattern="^[a-z\\-]+$"'],
  ['z.string().regex(/a|b/)', '', 'name="x" required pattern=".*(?:a|b).*"'],
  ['z.string().regex(/^a$/i)', '', 'name="x" required'],
  ["z.url().or(z.literal(''))", '', 'type="url" name="x"'],
  ['z.string().nullable()', '', 'name="x"'],
  ['z.literal(true)', '', 'type="checkbox" name="x" required'],
  ['z.int().positive()', '', 'type="number" name="x" required min="1" step="1"'],
  ['z.number().min(1).multipleOf(5)', '', 'type="number" name="x" required min="1" step="any"'],
  ['z.number().multipleOf(0.01)', ", { type: 'range', id: 'i' }", 'type="range" name="x" required step="0.01" id="i"'],
  [
    "z.array(z.file().mime(['image/png', 'image/gif']).max(99)).min(1)",
    '',
    'type="file" name="x" required multiple accept="image/png,image/gif"',
  ],
  ["z.string().meta({ format: 'password' })", '', 'type="password" name="x" required'],
])('%s gives its attributes', async (field, more, expected) => {
  const app = await withZod(
    `<%= form.attrs('x'${more}) %>`,
    `actions: { default: action(z.object({ x: ${field} }), () => {}) }`,
  )
  expect((await app.inject('/a')).body).toBe(expected)
})

test.each([
  ["z.object({ x: z.email().or(z.literal('')) })", 'x=', { x: '' }],
  ['z.object({ x: z.number().nullable() })', 'x=', { x: null }],
  ['z.object({ x: z.boolean() })', 'x=0&x=1', { x: true }],
  ['z.object({ x: z.object({ y: z.string() }).optional() })', 'x[y]=', {}],
  ['z.object({ x: z.array(z.number()) })', 'x[]=1', { x: [1] }],
  ['z.object({ x: z.record(z.string(), z.number()) })', 'x[7]=2', { x: { 7: 2 } }],
  [
    "z.discriminatedUnion('k', [z.object({ k: z.literal('a'), n: z.number() }), z.object({ k: z.literal('b') })])",
    'k=a&n=1',
    { k: 'a', n: 1 },
  ],
  [
    '(() => { const t = z.object({ n: z.number(), get kid() { return t.optional() } }); return t })()',
    'n=1&kid[n]=2',
    { n: 1, kid: { n: 2 } },
  ],
])('%s reads %s', async (schema, payload, expected) => {
  const app = await withZod(undefined, `actions: { default: action(${schema}, ({ data }) => data) }`)
  expect((await post(app, '/a', payload)).json()).toEqual(expected)
})

test('a password that is asked for twice is echoed in neither field, and a rule of the whole form has no name', async () => {
  const schema =
    "z.object({ newPassword: z.string(), confirm: z.string(), passport: z.string() }).refine(() => false, 'No.')"
  const app = await withZod(
    "<%= ['newPassword', 'confirm', 'passport'].map((name) => form.value(name)) %> <%= form.error() %> <%= form.errors %>",
    `actions: { default: action(${schema}, () => {}) }`,
  )
  expect((await post(app, '/a', 'newPassword=a&confirm=b&passport=c')).body).toBe(',,c No. No.')
})

test("translate gives any library's messages in the visitor's language", async () => {
  const german = z.locales.de().localeError
  const translate = (issue, request) => (request.headers['accept-language'] === 'de' ? german(issue) : undefined)
  const app = await withZod(
    "<%= form.error('x') %>",
    'actions: { default: action(z.object({ x: z.string().min(2) }), () => {}) }',
    { translate },
  )
  expect((await post(app, '/a', 'x=a', { 'accept-language': 'de' })).body).toContain('Zeichen')
  expect((await post(app, '/a', 'x=a')).body).toContain('characters')
})

test('a query string that the schema refuses gets plain words', async () => {
  const page = code('definePage({ query: z.object({ page: z.int() }) })')
  const app = await siteWith({ 'a.ejs': 'A', 'a.ejs.js': `import { z } from 'zod'\n${page}` })
  expect((await app.inject('/a?page=x')).body).toContain('page: Enter a whole number.')
})

test.each([
  [429, 429],
  [201, 422],
  [401, 422],
])('a failure after the handler has set the status %i is a %i', async (set, sent) => {
  const app = await withZod(
    "<%= form.value('x') %> <%= form.error() %>",
    `actions: { default: action(z.object({ x: z.string() }), ({ reply, fail }) => (reply.code(${set}), fail('Wait.'))) }`,
  )
  expect(await post(app, '/a', 'x=a')).toMatchObject({ statusCode: sent, body: 'a Wait.' })
  const answer = await post(app, '/a', 'x=a', { accept: 'application/json' })
  expect([answer.statusCode, answer.json().statusCode]).toEqual([sent, sent])
})
