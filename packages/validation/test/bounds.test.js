import * as valibot from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
import { z as zod3 } from 'zod/v3'
import { callSchema, MAX_ISSUES, MAX_WAITS } from '../src/core/call-schema.ts'
import * as v from '../src/index.ts'
import { codesOf, faultsOf, messagesOf } from './support.js'

const many = (count, entry = 'x') => Array(count).fill(entry)

test.each([
  ['a list', (rule) => v.list(v.text(rule)), many(150_000)],
  ['nested lists', (rule) => v.list(v.form({ tags: v.list(v.text(rule)) })), many(300, { tags: many(500) })],
  ['the parts of a text', (rule) => v.explode({ validator: rule }), 'x,'.repeat(150_000)],
  ['the parts of each entry', (rule) => v.list(v.text(v.explode({ validator: rule }))), many(300, `${many(500)}`)],
])('checking %s stops at the limit of issues', (_, make, input) => {
  const check = vi.fn(() => false)
  expect(make(v.callback(check)).validate(input).issues).toHaveLength(MAX_ISSUES)
  expect(check).toHaveBeenCalledTimes(MAX_ISSUES)
})

describe('async entries', () => {
  let lookups
  const lookup = v.callback(async () => ++lookups > 0)

  test.each([
    ['a list', v.list(v.text(lookup)), many(MAX_WAITS + 1)],
    ['nested lists', v.list(v.form({ tags: v.list(v.text(lookup)) })), many(101, { tags: many(100) })],
    ['the parts of a text', v.explode({ validator: lookup }), `${many(MAX_WAITS + 1)}`],
    ['the parts of each entry', v.list(v.text(v.explode({ validator: lookup }))), many(101, `${many(100)}`)],
  ])('too many in %s are refused before any lookup', async (_, schema, input) => {
    lookups = 0
    expect(faultsOf(await schema.validate(input))).toEqual(['greaterThan'])
    expect(lookups).toBe(0)
  })

  test("as many as the limit pass, and more under the list's own maximum", async () => {
    lookups = 0
    expect((await v.list(v.text(lookup)).validate(many(MAX_WAITS))).valid).toBe(true)
    const roomy = v.list(v.text(lookup), v.isCountable({ max: 2 * MAX_WAITS }))
    expect((await roomy.validate(many(MAX_WAITS + 1))).valid).toBe(true)
  })

  test('a rule that did not say that it is async is stopped too', async () => {
    const undeclared = v.callback(() => Promise.resolve(true))
    expect(codesOf(await v.list(v.text(undeclared)).validate(many(2 * MAX_WAITS)))).toEqual(['greaterThan'])
  })
})

test('a message quotes only the start of a long value, and never half a character', () => {
  const [message] = messagesOf(v.digits({ message: '%value%!' }).validate('😀'.repeat(5000)))
  expect(message).toBe(`${'😀'.repeat(499)}…!`)
})

test("another library's messages and paths are cut", () => {
  const key = 'k'.repeat(100_000)
  const record = v.chain(zod4.record(zod4.string(), zod4.array(zod4.number())))
  expect(record.validate({ [key]: ['x'] }).issues).toMatchObject([
    { code: 'invalid_type', path: [`${key.slice(0, 999)}…`] },
  ])
  expect(messagesOf(v.chain(valibot.number()).validate(key))[0]).toHaveLength(2000)
})

describe.each([
  ['Zod 4', zod4],
  ['Zod 3', zod3],
])('%s', (_, z) => {
  test('stops at the limit of issues, and no refinement sees the entries that were skipped', () => {
    const [entry, whole] = [vi.fn(() => false), vi.fn(() => true)]
    const schema = z.array(z.string().refine(entry)).refine(whole)
    expect(callSchema(schema, [...many(5000), null]).issues).toHaveLength(MAX_ISSUES)
    expect(entry).toHaveBeenCalledTimes(MAX_ISSUES)
    expect(whole).not.toHaveBeenCalled()
  })

  test('the issues of a branch that is not taken do not count', () => {
    const input = many(5000)
    for (const schema of [
      z.union([z.array(z.number()), z.array(z.string())]),
      z.array(z.union([z.number(), z.string()])),
    ])
      expect(callSchema(schema, input)).toEqual({ value: input })
  })

  test('refuses too many async entries, unless the list has a maximum that allows them', async () => {
    const list = z.array(z.string().refine(async () => true))
    const input = many(MAX_WAITS + 1)
    expect((await callSchema(list, input)).issues).toEqual([{ message: expect.stringContaining('10000 entries') }])
    expect(await callSchema(list.max(2 * MAX_WAITS), input)).toEqual({ value: input })
  })
})

test("Valibot stops at the limit of issues, and keeps the app's settings", () => {
  valibot.setGlobalConfig({ lang: 'de' })
  onTestFinished(() => valibot.deleteGlobalConfig())
  const check = vi.fn(() => false)
  const schema = valibot.array(valibot.pipe(valibot.string(), valibot.check(check)))
  expect(callSchema(schema, many(5000)).issues[0].lang).toBe('de')
  expect(check).toHaveBeenCalledTimes(MAX_ISSUES)
  expect(valibot.safeParse(schema, many(5000)).issues).toHaveLength(5000)
})
