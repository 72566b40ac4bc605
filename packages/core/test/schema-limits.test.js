import * as valibot from 'valibot'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
import { z as zod3 } from 'zod/v3'
import { callSchema, MAX_ISSUES, MAX_WAITS } from '../src/index.ts'

const many = (count) => Array(count).fill('x')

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
