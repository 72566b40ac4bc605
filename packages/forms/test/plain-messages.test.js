import { createForm } from '@pagewright/forms'
import vine, { SimpleMessagesProvider } from '@vinejs/vine'
import { type } from 'arktype'
import { Schema as S } from 'effect'
import Joi from 'joi'
import * as v from 'valibot'
import { describe, expect, it, onTestFinished } from 'vitest'
import * as z from 'zod'
import * as zm from 'zod/mini'
import * as z3 from 'zod/v3'

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const requestIn = (locale) => ({ headers: FORM, [Symbol.for('pagewright.validationLocale')]: () => locale })

const OBJECTS = {
  zod: z.object,
  mini: zm.object,
  zod3: z3.object,
  valibot: v.object,
  arktype: type,
  effect: (members) => S.toStandardJSONSchemaV1(S.toStandardSchemaV1(S.Struct(members))),
  joi: Joi.object.bind(Joi),
  vine: vine.create.bind(vine),
}

async function findIssue(library, field, sent, request = requestIn('en')) {
  const { issues } = await createForm(OBJECTS[library]({ a: field }), { request }).read({ a: sent })
  return issues?.[0]
}
const findMessage = async (...args) => (await findIssue(...args))?.message

const DAY = new Date('2030-05-06')
const file = new File(['x'.repeat(3000)], 'a.txt', { type: 'text/plain' })
const never = () => false

/** What was sent, the message, and that rule in each library that has it. */
// biome-ignore format: a table
const CASES = [
  ['', 'Fill in this field.', { zod: z.string(), mini: zm.string(), zod3: z3.string(), valibot: v.string(), arktype: 'string', effect: S.String, joi: Joi.string().required(), vine: vine.string() }],
  [' ', 'Fill in this field.', { zod: z.string().min(3), mini: zm.email(), zod3: z3.string().email(), valibot: v.pipe(v.string(), v.nonEmpty()), arktype: 'string > 0', effect: S.NonEmptyString }],
  ['', 'Fill in this field.', { zod: z.string().refine(() => true), zod3: z3.number(), valibot: v.date(), arktype: type('string').narrow(() => true) }],
  ['x', 'Enter a number.', { zod: z.number(), mini: zm.number(), zod3: z3.coerce.number(), valibot: v.number(), arktype: 'number', effect: S.Finite, joi: Joi.number(), vine: vine.number() }],
  ['1.5', 'Enter a whole number.', { zod: z.int(), mini: zm.int(), zod3: z3.number().int(), valibot: v.pipe(v.number(), v.integer()), arktype: 'number.integer', effect: S.Int, joi: Joi.number().integer(), vine: vine.number().withoutDecimals() }],
  ['x', 'Enter a valid date.', { zod: z.coerce.date(), mini: zm.iso.date(), zod3: z3.date(), valibot: v.date(), arktype: 'Date', vine: vine.date() }],
  ['x', 'Enter a time, such as 18:30.', { zod: z.iso.time(), zod3: z3.string().time(), valibot: v.pipe(v.string(), v.isoTime()) }],
  ['ab', 'Use 3 or more characters.', { zod: z.string().min(3), mini: zm.string().check(zm.minLength(3)), zod3: z3.string().min(3), valibot: v.pipe(v.string(), v.minLength(3)), arktype: 'string >= 3', effect: S.String.check(S.isMinLength(3)), joi: Joi.string().min(3), vine: vine.string().minLength(3) }],
  ['abcd', 'Use 3 or fewer characters.', { zod: z.string().max(3), zod3: z3.string().max(3), valibot: v.pipe(v.string(), v.maxLength(3)), arktype: 'string <= 3', effect: S.String.check(S.isMaxLength(3)), joi: Joi.string().max(3), vine: vine.string().maxLength(3) }],
  ['ab', 'Use exactly 3 characters.', { zod: z.string().length(3), zod3: z3.string().length(3), valibot: v.pipe(v.string(), v.length(3)), arktype: 'string == 3', joi: Joi.string().length(3), vine: vine.string().fixedLength(3) }],
  ['1', 'Enter 2.5 or more.', { zod: z.number().min(2.5), zod3: z3.number().min(2.5), valibot: v.pipe(v.number(), v.minValue(2.5)), arktype: 'number >= 2.5', effect: S.Finite.check(S.isGreaterThanOrEqualTo(2.5)), joi: Joi.number().min(2.5), vine: vine.number().min(2.5) }],
  ['0', 'Enter a number above 0.', { zod: z.number().positive(), zod3: z3.bigint().positive(), valibot: v.pipe(v.number(), v.gtValue(0)), arktype: 'number > 0', effect: S.Finite.check(S.isGreaterThan(0)), joi: Joi.number().positive(), vine: vine.number().positive() }],
  ['9', 'Enter 5 or less.', { zod: z.number().max(5).or(z.literal('')), zod3: z3.number().max(5), valibot: v.pipe(v.number(), v.maxValue(5)), arktype: "number <= 5 | ''", effect: S.Finite.check(S.isLessThanOrEqualTo(5)), joi: Joi.number().max(5), vine: vine.number().max(5) }],
  ['7', 'Enter a multiple of 5.', { zod: z.number().multipleOf(5), zod3: z3.number().multipleOf(5), valibot: v.pipe(v.number(), v.multipleOf(5)), arktype: 'number % 5', effect: S.Finite.check(S.isMultipleOf(5)), joi: Joi.number().multiple(5) }],
  ['2020-01-01', 'Enter May 6, 2030 or a later date.', { zod: z.date().min(DAY), zod3: z3.date().min(DAY), valibot: v.pipe(v.date(), v.minValue(DAY)), arktype: type.Date.atOrAfter(DAY), joi: Joi.date().min(DAY), vine: vine.date().afterOrEqual('2030-05-06') }],
  ['2040-01-01', 'Enter a date before May 6, 2030.', { valibot: v.pipe(v.date(), v.ltValue(DAY)), arktype: type.Date.earlierThan(DAY), joi: Joi.date().less(DAY), vine: vine.date().before('2030-05-06') }],
  ['x', 'Give 2 or more entries.', { zod: z.array(z.string()).min(2), zod3: z3.array(z3.string()).min(2), valibot: v.pipe(v.array(v.string()), v.minLength(2)), arktype: 'string[] >= 2', effect: S.Array(S.String).check(S.isMinLength(2)), joi: Joi.array().items(Joi.string()).min(2), vine: vine.array(vine.string()).minLength(2) }],
  [undefined, 'Add at least one entry.', { zod: z.array(z.object({ b: z.string() })).min(1), arktype: 'string[] > 0' }],
  ['x', 'Enter a number.', { zod: z.array(z.number()), valibot: v.array(v.number()) }],
  ['x', 'Choose one of the available options.', { zod: z.enum(['s', 'l']), mini: zm.enum(['s', 'l']), zod3: z3.enum(['s', 'l']), valibot: v.picklist(['s', 'l']), arktype: "'s' | 'l'", effect: S.Literals(['s', 'l']), joi: Joi.string().valid('s', 'l'), vine: vine.enum(['s', 'l']) }],
  ['', 'Choose an option.', { zod: z.enum(['s', 'l']), zod3: z3.enum(['s', 'l']), valibot: v.picklist(['s', 'l']), arktype: "'s' | 'l'", effect: S.Literals(['s', 'l']), vine: vine.enum(['s', 'l']) }],
  [{}, 'Choose an option.', { zod: z.discriminatedUnion('by', [z.object({ by: z.literal('post') }), z.object({ by: z.literal('hand') })]), valibot: v.variant('by', [v.object({ by: v.literal('post') }), v.object({ by: v.literal('hand') })]) }],
  ['x', 'Enter an email address, such as name@example.com.', { zod: z.email(), mini: zm.email(), zod3: z3.string().email(), valibot: v.pipe(v.string(), v.email()), arktype: "string.email | ''", joi: Joi.string().email(), vine: vine.string().email() }],
  ['x'.repeat(3000), 'Enter an email address, such as name@example.com.', { valibot: v.pipe(v.string(), v.email()) }],
  ['x', 'Enter a full URL, such as https://example.com/page.', { zod: z.url(), zod3: z3.string().url(), valibot: v.pipe(v.string(), v.url()), arktype: 'string.url', joi: Joi.string().uri(), vine: vine.string().url() }],
  ['x', 'Use the requested format.', { zod: z.string().regex(/^a/), zod3: z3.string().regex(/^a/), valibot: v.pipe(v.string(), v.regex(/^a/)), arktype: /^a/, effect: S.String.check(S.isPattern(/^a/)), joi: Joi.string().pattern(/^a/), vine: vine.string().regex(/^a/) }],
  [undefined, 'Tick this box to continue.', { zod: z.literal(true), mini: zm.boolean().check(zm.refine(Boolean)), zod3: z3.literal(true), valibot: v.literal(true), arktype: 'true', effect: S.Literal(true), vine: vine.accepted() }],
  [undefined, 'Choose a file.', { zod: z.file(), mini: zm.instanceof(File), valibot: v.file(), arktype: 'File' }],
  [file, 'Choose a file of 2 kB or less.', { zod: z.file().max(2048), valibot: v.pipe(v.file(), v.maxSize(2048)) }],
  [file, 'This kind of file is not accepted.', { zod: z.file().mime('image/png'), valibot: v.pipe(v.file(), v.mimeType(['image/png'])) }],
  ['x', 'This value is not accepted.', { zod: z.union([z.number(), z.date()]), zod3: z3.union([z3.number(), z3.date()]), valibot: v.union([v.number(), v.date()]), arktype: 'number | Date' }],
  ['x', 'This value is not accepted.', { zod: z.string().refine(never), zod3: z3.string().refine(never), valibot: v.pipe(v.string(), v.check(never)), arktype: type('string').narrow(never), effect: S.String.check(S.makeFilter(never)) }],
]

describe('a rule without a message', () => {
  it.each(CASES.map(([sent, message, fields]) => [message, sent, fields]))(
    'says "%s"',
    async (message, sent, fields) => {
      const found = {}
      for (const [library, field] of Object.entries(fields)) found[library] = await findMessage(library, field, sent)
      expect(found).toEqual(Object.fromEntries(Object.keys(fields).map((library) => [library, message])))
    },
  )

  it.each([
    ['de-AT', 'Geben Sie mindestens 2,5 ein.'],
    ['es', 'Escriba 2,5 o más.'],
    ['fr', 'Saisissez 2,5 ou plus.'],
    ['it', 'Enter 2.5 or more.'],
  ])('is worded for %s', async (locale, message) => {
    expect(await findMessage('zod', z.number().min(2.5), '1', requestIn(locale))).toBe(message)
  })

  it('writes a moment as the clocks of the field’s zone show it', async () => {
    const field = z.date().min(new Date('2030-07-01T10:00Z')).meta({ timeZone: 'Europe/Berlin' })
    expect(await findMessage('zod', field, '2020-01-01T00:00', requestIn('de'))).toContain('01.07.2030, 12:00')
  })

  it('finds the row that the visitor sees, after a spare one', async () => {
    const rows = z.array(z.object({ sku: z.string(), count: z.int() }))
    const sent = [
      { sku: '', count: '' },
      { sku: 'a', count: 'x' },
    ]
    expect(await findIssue('zod', rows, sent)).toEqual({
      path: ['a', 1, 'count'],
      code: 'invalid_type',
      message: 'Enter a whole number.',
    })
  })

  it('speaks of the whole form for a refinement of the whole form', async () => {
    const { issues } = await createForm(z.object({}).refine(never)).read({})
    expect(issues[0].message).toBe('Check what you have entered.')
  })

  it('keeps the library’s words for a JSON body', async () => {
    const request = { headers: { 'content-type': 'application/json' } }
    expect(await findMessage('zod', z.string(), 1, request)).toBe('Invalid input: expected string, received number')
  })
})

describe('the app’s own message', () => {
  // biome-ignore format: a table
  it.each([
    ['zod', z.string().min(3, 'Mine'), 'Mine'],
    ['zod', z.number({ error: (issue) => `Not ${issue.input}` }), 'Not x'],
    ['zod', z.email({ error: (_) => 'Invalid address' }), 'Invalid address'],
    ['zod', z.number('Mine').or(z.literal('')), 'Mine'],
    ['mini', zm.number('Mine'), 'Mine'],
    ['zod3', z3.number({ invalid_type_error: 'Mine' }), 'Mine'],
    ['valibot', v.pipe(v.string(), v.email('Invalid email: try again')), 'Invalid email: try again'],
    ['arktype', type('string > 3').configure({ message: 'Mine' }), 'Mine'],
    ['arktype', type('string > 3').describe('a name'), 'must be a name'],
    ['arktype', type('string').narrow((_, context) => context.mustBe('kind')), 'must be kind'],
    ['effect', S.String.check(S.isMinLength(3, { message: 'Expected more' })), 'Expected more'],
    ['joi', Joi.number().messages({ 'number.base': '{{#label}} needs digits' }), '"a" needs digits'],
  ])('wins in %s: case %#', async (library, field, message) => {
    expect(await findMessage(library, field, 'x')).toBe(message)
  })

  it.each([
    ['zod', z.email('Invalid email address').optional(), 'x', 'Invalid email address'],
    ['zod', z.array(z.string().refine(never, 'Invalid input')), 'x', 'Invalid input'],
    ['zod3', z3.string().email('Invalid email'), 'x', 'Invalid email'],
    ['zod3', z3.string({ required_error: 'Required' }), '', 'Required'],
  ])('wins in %s when it has the words of the default: case %#', async (library, field, sent, message) => {
    expect(await findMessage(library, field, sent)).toBe(message)
  })

  it('wins when it is set for the whole library', async () => {
    const provider = vine.messagesProvider
    onTestFinished(() => {
      z.config({ ...z.locales.en(), customError: undefined })
      z3.setErrorMap(z3.defaultErrorMap)
      v.deleteGlobalMessage()
      vine.messagesProvider = provider
    })
    z.config(z.locales.de())
    expect(await findMessage('zod', z.number(), 'x')).toMatch(/^Ungültige Eingabe/)
    z.config({ customError: () => 'Mine' })
    z3.setErrorMap(() => ({ message: 'Mine' }))
    v.setGlobalMessage('Mine')
    vine.messagesProvider = new SimpleMessagesProvider({ number: 'Mine' })
    const fields = { zod: z.number(), zod3: z3.number(), valibot: v.number(), vine: vine.number() }
    for (const [library, field] of Object.entries(fields)) expect(await findMessage(library, field, 'x')).toBe('Mine')
  })
})

describe('a field that may be left alone', () => {
  it.each([
    [
      'zod',
      z
        .string()
        .max(9)
        .transform((text) => text || null),
    ],
    ['zod3', z3.string().transform((text) => (text === '' ? null : text))],
    [
      'valibot',
      v.pipe(
        v.string(),
        v.transform((text) => text.trim() || null),
      ),
    ],
  ])('is text whose transform makes null of a blank, in %s', async (library, field) => {
    const form = createForm(OBJECTS[library]({ a: field }))
    expect(String(form.attrs('a'))).not.toContain('required')
    expect((await form.read({ a: '' })).value).toEqual({ a: null })
  })

  it('is not text with any other transform, or with a rule against a blank', async () => {
    for (const field of [
      z.string().transform((id) => new Map().get(id) || null),
      z
        .string()
        .min(1)
        .transform((text) => text || null),
    ])
      expect(await findMessage('zod', field, '')).toBe('Fill in this field.')
  })

  it('is the checkbox of vine.boolean()', async () => {
    const form = createForm(vine.create({ a: vine.boolean(), b: vine.accepted() }))
    for (const name of ['a', 'b']) expect(String(form.field(name))).toContain('type="checkbox"')
    expect((await form.read({ b: 'on' })).value).toEqual({ a: false, b: true })
    expect((await form.read({ a: 'on', b: 'on' })).value).toEqual({ a: true, b: true })
  })
})
