import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compileMembers } from '../src/form/compile.ts'
import { readMembers } from '../src/form/members.ts'
import * as v from '../src/index.ts'
import { faultsOf, messagesOf, png, upload, verdicts } from './support.js'

const signup = v.form({
  email: v.text(v.emailAddress()),
  password: v.password(v.stringLength({ min: 12 })),
  confirm: v.password(v.identical({ token: 'password' })),
  age: v.integer(v.between({ min: 18, max: 120 })).optional(),
  plan: v.choice(['free', 'pro']).default('free'),
  tags: v.list(v.text()),
  agree: v.checkbox(),
  address: v.form({ city: v.text() }),
})

test('a form reads what a browser sends', () => {
  const password = ' open sesame '
  const input = {
    email: ' ada@example.org\n',
    password,
    confirm: password,
    age: '',
    plan: '',
    tags: 'a',
    address: { city: 'Oslo', x: 1 },
    admin: 'on',
  }
  expect(signup.validate(input)).toStrictEqual({
    valid: true,
    value: {
      email: 'ada@example.org',
      password,
      confirm: password,
      plan: 'free',
      tags: ['a'],
      agree: false,
      address: { city: 'Oslo' },
    },
  })
})

test('with no input, each required field is empty', () => {
  for (const input of [undefined, null, {}]) {
    expect(faultsOf(signup.validate(input))).toEqual(
      ['email', 'password', 'confirm', 'tags', 'address.city'].map((name) => `${name} isEmpty`),
    )
  }
  for (const input of [[], 'text', 5]) expect(faultsOf(signup.validate(input))).toEqual(['formInvalid'])
})

verdicts('text takes only text', v.text(), { isEmpty: [' ', null], textInvalid: [['a', 'b'], {}, 5, upload('a')] })
verdicts('integer never guesses', v.integer(), {
  valid: [' -7 ', '007', 0],
  isEmpty: [null, ''],
  notInt: ['1.5', '1e3', '0x10', '12abc', true, [1], '9007199254740993'],
})
verdicts('number reads what a number input sends', v.number(), {
  valid: ['1.5', '.5', '1e3', -2],
  notFloat: ['1,5', 'Infinity', '1e999', Number.NaN],
})
verdicts('day wants a day in the calendar', v.day(v.dateComparison({ min: '2000-01-01' })), {
  valid: ['2032-02-29'],
  dateInvalidDate: ['2031-02-29', '1.2.2031'],
  notGreaterInclusive: ['1999-12-31'],
})
verdicts('a required checkbox must be ticked', v.checkbox().required(), {
  valid: ['on', 'terms', true, ['0', '1']],
  isEmpty: [undefined, 'false', '0', false],
  checkboxInvalid: [{}],
})
verdicts("a checkbox's rules also see it unticked", v.checkbox(v.identical(true)), {
  valid: ['on'],
  notSame: [undefined],
})
verdicts('a file input left alone is absent', v.file(v.isImage()), {
  valid: [upload(png(1, 1))],
  isEmpty: ['', upload('', '')],
  fileIsImageNotDetected: [upload('', 'a.png')],
})

test('a choice gives the value as it was declared', () => {
  const size = v.choice([0, 10, false])
  expect(['0', ' 10 ', 10, 'false', '5', 'constructor'].map((raw) => size.validate(raw).value)).toEqual([
    0,
    10,
    10,
    false,
    undefined,
    undefined,
  ])
})

test('a checkbox that defaults to true is false when submitted unticked', () => {
  expect(v.form({ news: v.checkbox().default(true) }).validate({}).value).toEqual({ news: false })
})

test('a default is never shared between results', () => {
  const tags = v.list(v.text()).default([])
  tags.validate(undefined).value.push('a')
  expect(tags.validate('').value).toEqual([])
  expect(
    v
      .integer()
      .default(() => 4)
      .validate('').value,
  ).toBe(4)
})

test('a list drops blank rows, and an issue keeps the index that was sent', () => {
  const order = v.form({ rows: v.list(v.form({ sku: v.text(), qty: v.integer(), gift: v.checkbox() })) })
  expect(
    order.validate({
      rows: [
        { sku: '', qty: '' },
        { sku: 'a', qty: '2' },
      ],
    }).value,
  ).toEqual({ rows: [{ sku: 'a', qty: 2, gift: false }] })
  expect(
    order.validate({ rows: { 0: { sku: 'a', qty: '1' }, 7: { sku: 'b' } } }).issues.map((issue) => issue.path),
  ).toEqual([['rows', 7, 'qty']])
  expect(v.list(v.checkbox()).validate([false, true]).value).toEqual([false, true])
})

test('a list that is too long is refused before any entry is looked up', async () => {
  const seen = []
  const ids = v.list(v.text(v.callback(async (id) => seen.push(id))), v.isCountable({ max: 2 }))
  expect(faultsOf(await ids.validate(['a', 'b', 'c']))).toEqual(['greaterThan'])
  expect((await ids.validate(['d', '', 'e'])).value).toEqual(['d', 'e'])
  expect(seen).toEqual(['d', 'e'])
})

test('an optional group may be all blank, but not half filled', () => {
  const form = v.form({ billing: v.form({ city: v.text(), zip: v.text() }).optional() })
  expect(form.validate({ billing: { city: ' ', zip: '' } }).value).toEqual({})
  expect(faultsOf(form.validate({ billing: { city: 'Oslo' } }))).toEqual(['billing.zip isEmpty'])
})

test('async rules run only on a value that passed the others, even inside a chain', async () => {
  const seen = []
  const lookup = v.callback(async (value) => seen.push(value))
  const form = v.form({ a: v.text(lookup, v.digits()), b: v.text(v.chain(lookup, v.digits())) })
  await expect(form.validate({ a: 'x', b: 'y' }).then(faultsOf)).resolves.toEqual(['a notDigits', 'b notDigits'])
  expect((await form.validate({ a: '1', b: '2' })).valid).toBe(true)
  expect(seen).toEqual(['1', '2'])
})

test('when two fields fail to look up, the error is reported once', async () => {
  const failing = (callback) => v.text(v.callback({ callback, throwExceptions: true }))
  const form = v.form({ a: failing(async () => JSON.parse('{')), b: failing(() => null.x) })
  await expect(form.validate({ a: '1', b: '2' })).rejects.toThrow(TypeError)
})

test('a field can be required only when another is set', () => {
  const form = v.form({
    company: v.checkbox(),
    vat: v.text(v.alnum()).when('company'),
    state: v.text().when('country', ['US', 'CA']),
  })
  expect(form.validate({ vat: '!' }).value).toEqual({ company: false })
  expect(faultsOf(form.validate({ company: 'on', vat: '', country: 'CA' }))).toEqual(['vat isEmpty', 'state isEmpty'])
})

test('when() gives null for a field that does not apply only if that is its default', () => {
  const schema = v.form({
    on: v.checkbox(),
    first: v.text().nullable().default(null).when('on'),
    last: v.text().nullable().when('on').default(null),
    plain: v.text().nullable().when('on'),
  })
  const typed = { first: 'a', last: 'b', plain: 'c' }
  expect(schema.validate(typed).value).toStrictEqual({ on: false, first: null, last: null })
  expect(schema.validate({ ...typed, on: 'on' }).value).toStrictEqual({ ...typed, on: true })
})

test('when() in a row looks at that row', () => {
  const rows = v.list(
    v.form({ gift: v.checkbox(), note: v.text().when((_, row) => row.gift), to: v.text().when('gift'), sku: v.text() }),
  )
  expect(faultsOf(rows.validate([{ sku: 'a' }, { sku: 'b', gift: 'on' }]))).toEqual(['1.note isEmpty', '1.to isEmpty'])
})

test('conditional and continueIfEmpty run on a blank optional field', () => {
  const form = v.form({
    phone: v.text(v.conditional({ rule: (input) => input.call, validators: [v.digits(), v.notEmpty()] })).optional(),
    fax: v
      .text(v.callback({ callback: (fax, input) => Boolean(fax || !input.call), continueIfEmpty: true }))
      .optional(),
  })
  expect(form.validate({ phone: '' }).valid).toBe(true)
  expect(faultsOf(form.validate({ call: 'on', phone: '' }))).toEqual(['phone isEmpty', 'fax callbackValue'])
})

test('identical compares two fields as they are read, and an optional confirmation cannot be skipped', () => {
  const form = v.form({ pin: v.integer().optional(), again: v.integer(v.identical('pin')).optional() })
  for (const input of [{ pin: ' 12', again: '12 ' }, { pin: '', again: '' }, {}])
    expect(faultsOf(form.validate(input))).toEqual([])
  expect(faultsOf(form.validate({ pin: '12' }))).toEqual(['again notSame'])
})

test('a rule for the whole form sees typed values once every field has passed', () => {
  const inOrder = ({ from, to }) => from <= to || 'Swap them.'
  const range = v.form({ from: v.integer(), to: v.integer() }, v.callback(inOrder))
  expect(range.validate({ from: '9', to: '10' }).valid).toBe(true)
  expect(range.validate({ from: '10', to: '9' }).issues).toEqual([
    { code: 'callbackValue', message: 'Swap them.', path: [] },
  ])
  expect(faultsOf(range.validate({ from: '10' }))).toEqual(['to isEmpty'])
  expect(
    faultsOf(v.form(range.fields, v.callback({ callback: inOrder, field: 'to' })).validate({ from: 2, to: 1 })),
  ).toEqual(['to callbackValue'])
})

test('a form reads FormData and URLSearchParams', () => {
  const form = v.form({ q: v.text(), tag: v.list(v.text()) })
  const data = new FormData()
  for (const [name, value] of new URLSearchParams('q=a&tag=x&tag=y')) data.append(name, value)
  for (const input of [data, new URLSearchParams(data)])
    expect(form.validate(input).value).toEqual({ q: 'a', tag: ['x', 'y'] })
})

test('a field can reword its own issues', () => {
  expect(messagesOf(v.integer().messages({ notInt: '%value%?' }).validate('x'))).toEqual(['x?'])
  expect(() => v.text().messages({ empty: '' })).toThrow(/unknown code "empty".*isEmpty/)
})

test('a mistake in a form is named when it is made', () => {
  expect(() => v.form({ email: v.emailAddress() })).toThrow(/"email" in form\(\) is not a field/)
  expect(() => v.list(v.alnum())).toThrow(/list\(\) takes a field/)
  expect(() => v.choice('a')).toThrow(/choice\(\) takes a list/)
})

test('the generated reader agrees with the plain one, whatever the names', () => {
  const name = fc.oneof(
    fc.constantFrom('constructor', 'toString', 'then', '0', '"]; throw 1 //', '\u2028`'),
    fc.string(),
  )
  const field = fc.constantFrom(
    v.text(),
    v.integer().optional(),
    v.checkbox(),
    v.list(v.text()).default([]),
    v.form({ a: v.text().optional() }),
  )
  const entries = fc.uniqueArray(fc.tuple(name, field, fc.constantFrom(undefined, '', ' 1', 'x', ['a'], { a: 'b' })), {
    selector: ([key]) => key,
  })
  const property = fc.property(entries, (all) => {
    const members = all.filter(([key]) => key !== '__proto__').map(([name, { read }]) => ({ name, read }))
    const input = Object.fromEntries(all.filter(([, , raw]) => raw !== undefined).map(([key, , raw]) => [key, raw]))
    expect(compileMembers(members)(input, input)).toEqual(readMembers(members)(input, input))
  })
  fc.assert(property, { seed: 4, numRuns: 200 })
  expect(faultsOf(v.form({ constructor: v.text() }).validate({}))).toEqual(['constructor isEmpty'])
})
