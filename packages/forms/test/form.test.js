import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z } from 'zod'

const read = (schema, payload) => createForm(schema).read(new URLSearchParams(payload))
const readField = async (x, payload) => {
  const result = await read(x['~standard'].vendor === 'pagewright' ? v.form({ x }) : z.object({ x }), payload)
  return result.valid ? result.value.x : result.issues.map(({ message }) => message).join()
}

function editing(schema, values) {
  const form = createForm(schema)
  form.defaults(values)
  return form
}

async function failing(schema, payload, values) {
  const form = editing(schema, values)
  expect((await form.read(new URLSearchParams(payload))).valid).toBe(false)
  return form
}

describe('untouched is unchanged', () => {
  test.each([
    [new Date('2026-03-04T09:30Z'), 'datetime-local', '2026-03-04T09:30'],
    ['2026-03-04T09:30:00.000Z', 'datetime-local', '2026-03-04T09:30'],
    ['2026-03-04T09:30:00.000Z', 'date', '2026-03-04'],
    ['2026-03-04T00:30:00+02:00', 'date', '2026-03-04'],
    [new Date('2026-03-04T09:30Z'), 'month', '2026-03'],
    [new Date('2026-03-04T09:30Z'), 'time', '09:30'],
  ])('%o is written for an input of type %s', (x, type, expected) => {
    for (const schema of [z.object({ x: z.date() }), v.form({ x: v.text() })]) {
      expect(String(editing(schema, { x }).attrs('x', { type }))).toContain(` value="${expected}"`)
    }
  })

  test.each(['Europe/Berlin', 'America/Los_Angeles', 'Pacific/Kiritimati'])(
    'midnight in %s, or in UTC, is that day',
    (zone) => {
      vi.stubEnv('TZ', zone)
      onTestFinished(() => vi.unstubAllEnvs())
      for (const x of [new Date(2026, 2, 4), new Date('2026-03-04')]) {
        expect(editing(v.form({ x: v.day() }), { x }).value('x')).toBe('2026-03-04')
      }
    },
  )

  test("a value of a database library's class is shown as its text, and a row may have getters", () => {
    class Decimal {
      toString = () => '19.90'
    }
    class Row {
      get price() {
        return new Decimal()
      }
    }
    expect(editing(v.form({ price: v.number() }), new Row()).value('price')).toBe('19.90')
  })

  test('a blank is null where the schema takes null, and a control that was not sent is absent', async () => {
    expect(await readField(z.string().nullish(), 'x=')).toBe(null)
    expect(await readField(z.string().nullish(), '')).toBe(undefined)
    expect(await readField(z.boolean().nullable(), 'x=')).toBe(null)
  })

  test('a list with a default is empty when a form has nothing ticked, and otherwise takes the default', async () => {
    const schema = v.form({ x: v.list(v.choice(['news', 'ads'])).default(['news']) })
    expect((await read(schema, '')).value).toEqual({ x: [] })
    expect(schema.validate({}).value).toEqual({ x: ['news'] })
    const request = { headers: { 'content-type': 'application/json' } }
    expect((await createForm(schema, { request }).read({})).value).toEqual({ x: ['news'] })
  })

  test('a dot in brackets is part of its key', () => {
    const form = editing(z.object({ quota: z.record(z.string(), z.number()) }), { quota: { 'example.com': 5 } })
    expect(String(form.attrs('quota[example.com]'))).toContain('name="quota[example.com]" value="5"')
  })

  test('a stored value that is not among the choices of a select is added to them', () => {
    const form = editing(v.form({ x: v.text() }), { x: 'retired' })
    expect(String(form.select('x', ['a']))).toContain('<option value="retired" selected>')
  })

  test.each([
    ['time', '10:11:12.123456'],
    ['date', 'soon'],
    ['number', '1,5'],
    ['color', 'red'],
  ])('an input of type %s, which would not keep %s, becomes a text input', (type, x) => {
    expect(String(editing(z.object({ x: z.string() }), { x }).attrs('x', { type }))).toBe(
      `name="x" required value="${x}"`,
    )
  })

  test.each([
    ['date', '2026-03-04'],
    ['time', '10:11'],
    ['number', '1.5'],
    ['color', '#ff0000'],
  ])('an input of type %s, which keeps %s, stays what it is', (type, x) => {
    expect(String(editing(z.object({ x: z.string() }), { x }).attrs('x', { type }))).toContain(`type="${type}"`)
  })

  test('a JSON value in one control is its JSON', async () => {
    for (const x of [{ a: 1 }, ['a', 'b'], [], 'a\r\nb']) {
      const text = editing(z.object({ x: z.json() }), { x }).value('x')
      expect(await readField(z.json(), new URLSearchParams({ x: text }))).toEqual(x)
    }
    const deep = '['.repeat(9000) + ']'.repeat(9000)
    expect(await readField(z.json(), `x=${deep}`)).toBe(deep)
    expect(editing(z.object({ x: z.unknown() }), { x: { a: 1 } }).value('x')).toBe('{"a":1}')
  })

  test('a default that is new each time is not shown', () => {
    const form = createForm(
      z.object({ id: z.string().default(() => crypto.randomUUID()), at: z.date().default(() => new Date()) }),
    )
    expect([form.value('id'), form.value('at')]).toEqual(['', ''])
  })

  test('a row whose only value is a choice of white space is no spare row', async () => {
    const rows = z.array(z.object({ separator: z.enum([' ', ',']) }))
    expect(await readField(rows, 'x[0][separator]=+&x[1][separator]=')).toEqual([{ separator: ' ' }])
  })

  test('a Map is shown and read by its keys', async () => {
    const x = z.map(z.string(), z.number())
    expect(editing(z.object({ x }), { x: new Map([['a', 1]]) }).value('x[a]')).toBe('1')
    expect(await readField(x, 'x[a]=1')).toEqual(new Map([['a', 1]]))
  })

  test('a spare row that holds only defaults is dropped', async () => {
    const row = z.object({
      sku: z.string(),
      note: z.string().default('a\nb'),
      parts: z.array(z.object({ n: z.int() })).default([{ n: 1 }]),
    })
    expect(await readField(z.array(row), 'x[0][sku]=&x[0][note]=a%0D%0Ab&x[0][parts][0][n]=1')).toEqual([])
  })
})

describe('the browser is never stricter', () => {
  test('a line break counts once, and arrives as LF', async () => {
    for (const x of [v.text(v.stringLength({ max: 5 })), z.string().max(5)])
      expect(await readField(x, 'x=ab%0D%0Acd')).toBe('ab\ncd')
  })

  test.each([
    [/[^a]z$/, 'xyz', 'xaz'],
    [/^a/, 'abc', 'cba'],
    [/^a|z$/, 'xyz', 'zxa'],
  ])('the pattern for %s takes %s, and not %s', (regex, good, bad) => {
    const [, pattern] = /pattern="(.*?)"/.exec(createForm(z.object({ x: z.string().regex(regex) })).attrs('x'))
    // This is how the HTML standard has a browser compile the attribute.
    const compiled = new RegExp(`^(?:${pattern})$`, 'v')
    expect([compiled.test(good), compiled.test(bad)]).toEqual([true, false])
  })

  test('a control that only one branch of a union has is not constrained', () => {
    const pay = z.discriminatedUnion('by', [
      z.object({ by: z.literal('card'), number: z.string().min(12) }),
      z.object({ by: z.literal('cash') }),
    ])
    expect(String(createForm(z.object({ pay })).attrs('pay[number]'))).toBe('name="pay[number]"')
  })

  test('JSON keeps its line breaks', async () => {
    const form = createForm(v.form({ x: v.text() }), { request: { headers: { 'content-type': 'application/json' } } })
    expect((await form.read({ x: 'a\r\nb' })).value).toEqual({ x: 'a\r\nb' })
  })
})

describe('a failed post loses nothing and hides nothing', () => {
  test('an issue stands at the row that was typed in, also from fail()', async () => {
    const schema = z.object({ to: z.array(z.email()) })
    expect((await read(schema, 'to[0]=&to[1]=bad')).issues).toMatchObject([{ path: ['to', 1] }])
    const form = createForm(schema)
    await form.read({ to: ['', 'a@example.com'] })
    form.fail({ 'to[0]': 'Unknown.' })
    expect([form.error('to[0]'), form.error('to[1]')]).toEqual([undefined, 'Unknown.'])
  })

  test('what the template or the schema says beats a name that looks like a password', async () => {
    const zod = await failing(z.object({ password_reset_token: z.string(), n: z.int() }), 'password_reset_token=abc')
    expect(String(zod.attrs('password_reset_token', { type: 'hidden', value: 'abc' }))).toContain('value="abc"')
    const ours = await failing(
      v.form({ boarding_pass: v.text(), pin: v.password(), n: v.integer() }),
      'boarding_pass=B1&pin=1234',
    )
    expect(String(ours.attrs('boarding_pass'))).toBe('name="boarding_pass" required value="B1"')
    expect(`${ours.attrs('pin', { type: 'text' })}${ours.value('pin')}${ours.textarea('pin')}`).not.toContain('1234')
  })

  test('a message under a name that the schema lacks shows on the form', async () => {
    const form = createForm(z.object({ email: z.string() }))
    await form.read({ email: 'a' })
    form.fail({ emial: 'Taken.' })
    expect(form.error()).toBe('Taken.')
  })

  test('an issue about a group or a list of rows, which has no control, shows on the form', async () => {
    const schema = z.object({
      stay: z.object({ to: z.int() }).refine(() => false, 'Stay.'),
      rows: z.array(z.string()).min(2, 'Rows.'),
    })
    expect((await failing(schema, 'stay[to]=1')).error()).toBe('Stay. Rows.')
  })

  test("a blank gets the message of the field's own rule", async () => {
    expect(await readField(z.string().regex(/x/, 'Mine'), 'x=')).toBe('Mine')
    expect(await readField(z.string().refine(Boolean, 'Mine'), 'x=')).toBe('Mine')
  })

  test("a row's message has the ids that its controls point to", async () => {
    const form = await failing(z.object({ items: z.array(z.object({ sku: z.string().min(2) })) }), 'items[0][sku]=a')
    const [, id] = /aria-describedby="(.+?)"/.exec(form.attrs('items[0][sku]'))
    expect(String(form.message('items[0]'))).toContain(` id="${id}"`)
  })

  test('a list that has one control shows one message, however many of its values are wrong', async () => {
    const form = await failing(z.object({ tags: z.array(z.enum(['a'], 'Unknown.')) }), 'tags=x&tags=y')
    expect(String(form.message('tags'))).toBe('<span id="default-tags-error" class="error">Unknown.</span>')
  })

  test('a disabled field shows its stored value again', async () => {
    const form = await failing(v.form({ id: v.text().optional(), on: v.checkbox(), name: v.text() }), 'name=', {
      id: 'A1',
      on: true,
      name: 'Ada',
    })
    expect(String(form.attrs('id', { disabled: true }))).toContain('value="A1"')
    expect(String(form.attrs('on', { disabled: true }))).toContain(' checked')
    expect(form.value('name')).toBe('')
  })

  test('text that its input type would empty comes back in a text input', async () => {
    const form = await failing(z.object({ n: z.number(), at: z.date() }), 'n=1,5&at=4.3.2026')
    expect(`${form.attrs('n')} ${form.attrs('at')}`).not.toContain('type=')
  })
})

describe('reading', () => {
  test.each([
    ['x=5.', v.number(), z.number(), 5],
    ['x=+off', v.checkbox(), z.boolean(), false],
    ['x[0]=1&x[1]=', v.list(v.integer()), z.array(z.int()), [1]],
    ['x[3]=1&x[7]=2', v.list(v.integer()), z.array(z.int()), [1, 2]],
  ])('%s gives one value', async (payload, ours, zod, expected) => {
    expect([await readField(ours, payload), await readField(zod, payload)]).toEqual([expected, expected])
  })

  test.each([
    ['5', 5],
    ['2026-03-04', new Date('2026-03-04')],
    ['a@example.com', 'a@example.com'],
  ])('a union reads %s as the branch that can take it', async (x, expected) => {
    expect(await readField(z.union([z.email(), z.number(), z.date()]), { x })).toEqual(expected)
  })

  test('v.text() refuses a NUL', async () => {
    expect((await read(v.form({ x: v.text() }), 'x=a%00b')).issues).toMatchObject([{ code: 'textInvalid' }])
  })

  test('a number with a rule for a locale is typed and shown as it is written there', async () => {
    const x = v.number(v.isFloat({ locale: 'de' }))
    expect([await readField(x, 'x=1,5'), await readField(x, 'x=1.234')]).toEqual([1.5, 1234])
    expect(String(editing(v.form({ x }), { x: 1.234 }).attrs('x'))).toBe(
      'name="x" required value="1,234" inputmode="decimal"',
    )
  })

  test('a name cannot reach a prototype', async () => {
    const { value } = await read(z.looseObject({}), '__proto__[a]=1&constructor[prototype][a]=1&b=1')
    expect([value, {}.a]).toEqual([{ b: '1' }, undefined])
  })

  test("with the request, our messages are in the visitor's language", async () => {
    const app = Fastify().register(v.default)
    app.post('/', (request) => createForm(v.form({ x: v.text() }), { request }).read(request.body))
    const answers = await Promise.all(
      ['en', 'de'].map((language) =>
        app.inject({ method: 'POST', url: '/', headers: { 'accept-language': language } }),
      ),
    )
    const [english, german] = answers.map((answer) => answer.json().issues[0].message)
    expect(german).not.toBe(english)
  })
})

describe('select', () => {
  const form = createForm(z.object({ x: z.number() }))
  test.each([[[{ value: 1, label: 'One' }]], [[[1, 'One']]], [new Map([[1, 'One']])], [{ 1: 'One' }]])(
    'takes %o',
    (choices) => {
      expect(String(form.select('x', choices))).toBe(
        '<select name="x" required><option value="1">One</option></select>',
      )
    },
  )

  test.each([[[{ id: 1, name: 'One' }]], [[undefined]], ['abc'], [Promise.resolve([])]])('refuses %o', (choices) => {
    expect(() => form.select('x', choices)).toThrow(expect.objectContaining({ code: 'PW_FORM_USAGE' }))
  })
})

test("rows that are shown again are bounded by the list's maximum, or else by 10,000", async () => {
  const rows = Array.from({ length: 50_000 }, () => ({ n: 'x' }))
  for (const [max, shown] of [
    [20, 120],
    [1e6, 10_000],
  ]) {
    const form = createForm(v.form({ rows: v.list(v.form({ n: v.integer() }), v.isCountable({ max })) }))
    await form.read({ rows })
    expect(form.rows('rows')).toHaveLength(shown)
  }
})

test('createForm() refuses what is no schema', () => {
  expect(() => createForm({ type: 'object' })).toThrow(/takes a Standard Schema/)
})

test("after a failed post, the template's value wins unless the visitor could have typed another", async () => {
  const form = createForm(z.object({ version: z.int(), title: z.string() }))
  await form.read({ version: '1' })
  for (const fixed of [{ type: 'hidden' }, { readonly: true }, { disabled: '' }, { type: 'submit' }]) {
    expect(String(form.attrs('version', { ...fixed, value: 2 }))).toContain('value="2"')
    expect(String(form.field('version', { ...fixed, value: 0 }))).toContain('value="0"')
  }
  expect(String(form.attrs('version', { type: 'hidden' }))).toContain('value="1"')
  expect(String(form.attrs('version', { readonly: false, value: 2 }))).toContain('value="1"')
})
