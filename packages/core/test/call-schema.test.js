import { setTimeout as sleep } from 'node:timers/promises'
import { type } from 'arktype'
import Joi from 'joi'
import * as valibot from 'valibot'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
import * as mini from 'zod/mini'
import { z as zod3 } from 'zod/v3'
import { callSchema, MAX_ISSUES } from '../src/index.ts'

const escaped = []
const onEscape = (reason) => escaped.push(reason)
beforeEach(() => void process.on('unhandledRejection', onEscape))
afterEach(async () => {
  await sleep(15)
  process.off('unhandledRejection', onEscape)
  expect(escaped.splice(0)).toEqual([])
})

const raise = (value) => {
  throw value
}
const down = () => raise(new Error('down'))
const downSoon = async () => down()
const downLate = () => sleep(5).then(down)
const createSchema = (validate) => ({ '~standard': { version: 1, vendor: 'test', validate } })
const call = async (schema, input) => callSchema(schema, input)

const methods = { refine: (schema, fn) => schema.refine(fn, 'No.'), transform: (schema, fn) => schema.transform(fn) }
const ZODS = [
  { name: 'Zod 4', z: zod4, ...methods },
  { name: 'Zod 3', z: zod3, ...methods },
  {
    name: 'zod/mini',
    z: mini,
    refine: (schema, fn) => schema.check(mini.refine(fn, 'No.')),
    transform: (schema, fn) => mini.pipe(schema, mini.transform(fn)),
  },
]

describe.each(ZODS)('$name', ({ z, refine, transform }) => {
  const checked = (...checks) => checks.reduce((schema, check) => refine(schema, check), z.string())

  test.each([
    ['refinement', refine],
    ['transform', transform],
  ])('an async %s runs once, whether it passes or rejects', async (_, add) => {
    const lookup = vi.fn(async (name) => (name === 'ada' ? name : down()))
    const make = () => z.object({ name: add(z.string(), lookup) })
    const [first, second] = [make(), make()]
    expect(await callSchema(first, { name: 'ada' })).toEqual({ value: { name: 'ada' } })
    await expect(callSchema(first, { name: 'bob' })).rejects.toThrow('down')
    await expect(callSchema(second, { name: 'bob' })).rejects.toThrow('down')
    expect(lookup).toHaveBeenCalledTimes(3)
  })

  test('a synchronous schema stays synchronous, and gives what Zod gives', () => {
    const schema = z.object({ name: checked((name) => name === 'ada'), size: transform(z.string(), Number) })
    for (const input of [{ name: 'ada', size: '1' }, { name: 'bob', size: 1 }, null])
      expect(callSchema(schema, input)).toEqual(schema['~standard'].validate(input))
    expect(() => callSchema(checked(down), 'a')).toThrow('down')
  })

  test('an async refusal has its message and path, once', async () => {
    const schema = z.object({ age: z.number(), name: checked(async () => false) })
    const { issues } = await callSchema(schema, { name: 'ada' })
    expect(issues).toMatchObject([{ path: ['age'] }, { path: ['name'], message: 'No.' }])
  })

  const pair = { a: 'a', b: 'b' }
  function tree() {
    const node = z.lazy(() => z.object({ a: checked(downLate), b: checked(downSoon), next: z.optional(node) }))
    return node
  }
  const endless = () => z.object({ a: checked(downLate), b: checked(downSoon), next: z.optional(z.lazy(endless)) })
  test.each([
    ['two on a field', () => checked(downSoon, downLate), 'a'],
    ['two on a field, the second first', () => checked(downLate, downSoon), 'a'],
    ['a throw after one on a field', () => checked(downLate, down), 'a'],
    ['siblings', () => z.object({ a: checked(downLate), b: checked(downSoon) }), pair],
    ['a throw in a sibling', () => z.object({ a: checked(downLate), b: checked(down) }), pair],
    ['transforms', () => z.object({ a: transform(z.string(), downLate), b: transform(z.string(), down) }), pair],
    ['a list', () => z.array(checked((item) => (item === 'a' ? downLate() : down()))), ['a', 'a', 'b']],
    [
      'a record',
      () =>
        z.record(
          z.string(),
          checked((item) => (item === 'a' ? downLate() : downSoon())),
        ),
      pair,
    ],
    ['a union', () => z.union([checked(downLate), checked(downSoon, downLate)]), 'a'],
    ['a recursive schema', tree, { ...pair, next: pair }],
    ['a schema without end', endless, { ...pair, next: pair }],
  ])('several failures are one rejection: %s', async (_, make, input) => {
    const schema = make()
    await expect(call(schema, input)).rejects.toThrow('down')
    await expect(call(schema, input)).rejects.toThrow('down')
  })

  test('a branch of a union that is not needed may fail', async () => {
    await call(z.union([checked(downLate), z.string()]), 'a').catch(() => {})
  })

  test("the app's own calls behave as before", async () => {
    const schema = z.object({ name: checked((name) => (name === 'bob' ? downSoon() : name === 'ada')) })
    callSchema(schema, { name: 'ada' })
    expect(schema.parse({ name: 'ada' })).toEqual({ name: 'ada' })
    expect(schema.safeParse({ name: 'eve' }).success).toBe(false)
    await expect(schema.parseAsync({ name: 'bob' })).rejects.toThrow('down')
  })
})

test('Zod 3 keeps the issues that a refinement adds before and after it waits', async () => {
  const schema = zod3.string().superRefine(async (_, context) => {
    context.addIssue({ code: 'custom', message: 'before' })
    await sleep(1)
    context.addIssue({ code: 'custom', message: 'after' })
  })
  expect((await callSchema(schema, 'a')).issues).toMatchObject([{ message: 'before' }, { message: 'after' }])
})

test('Valibot rejects once', async () => {
  const field = (check) => valibot.pipeAsync(valibot.string(), valibot.checkAsync(check), valibot.checkAsync(check))
  const schema = valibot.objectAsync({ a: field(downLate), b: field(downSoon), c: field(down) })
  await expect(callSchema(schema, { a: '', b: '', c: '' })).rejects.toThrow('down')
})

test('Joi takes what an external rule throws for a refusal', async () => {
  const schema = Joi.object({ a: Joi.string().external(downLate), b: Joi.string().external(downSoon) })
  expect((await callSchema(schema, { a: 'a', b: 'b' })).issues).toEqual([{ message: 'down (a)' }])
})

test.each([
  ['Zod', zod4.array(zod4.string())],
  ['Valibot', valibot.array(valibot.string())],
  ['ArkType', type('string[]')],
  ['Joi', Joi.array().items(Joi.string()).prefs({ abortEarly: false })],
])('the issues of %s are capped', (_, schema) => {
  const { issues } = callSchema(schema, Array(MAX_ISSUES + 5).fill(1))
  expect(issues.length).toBeGreaterThan(0)
  expect(issues.length).toBeLessThanOrEqual(MAX_ISSUES)
})

test.each([undefined, null, 'down', Object.create(null)])('a thrown %o becomes an error', async (thrown) => {
  const throws = createSchema(() => raise(thrown))
  expect(() => callSchema(throws, 1)).toThrow(/^A schema failed with .*not an Error/)
  const rejects = createSchema(() => Promise.reject(thrown))
  await expect(callSchema(rejects, 1)).rejects.toMatchObject({ name: 'Error', cause: thrown })
})

test.each([(result) => result, async (result) => result])('a result is checked', async (give) => {
  const callReturning = (result) => call(createSchema(give), result)
  expect((await callReturning({ issues: [] })).issues).toHaveLength(1)
  for (const result of [undefined, null, true, 'ok', { issues: 'bad' }])
    await expect(callReturning(result)).rejects.toThrow('A schema must give')
})

test('a thrown Response stays one', async () => {
  const response = Response.redirect('http://localhost/login')
  await expect(
    call(
      zod4.string().transform(() => raise(response)),
      'a',
    ),
  ).rejects.toBe(response)
})
