import { MAX_ISSUES, MAX_WAITS } from '@pagewright/core'
import * as valibot from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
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
