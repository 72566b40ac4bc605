// Each package has its own copy of core, so in one app both pages and validation may wrap the same schema.
import { setTimeout as sleep } from 'node:timers/promises'
import * as valibot from 'valibot'
import { describe, expect, test, vi } from 'vitest'
import { z as zod4 } from 'zod'
import * as mini from 'zod/mini'
import { z as zod3 } from 'zod/v3'
import { MAX_ISSUES, MAX_WAITS } from '../src/index.ts'

async function loadCopy() {
  vi.resetModules()
  return (await import('../src/index.ts')).callSchema
}
const first = await loadCopy()
const second = await loadCopy()
/** The first copy is called again, because by then the second has put its wrappers around those of the first. */
const COPIES = [first, second, first]

const describeZod = (name, z) => ({
  name,
  object: z.object,
  list: z.array,
  lazy: z.lazy,
  check: (check) => z.string().refine(check, 'No.'),
  transform: (transform) => z.string().transform(transform),
  parse: (schema, input) => schema.safeParseAsync(input).then(({ error }) => error),
})
const ZODS = [
  describeZod('Zod 4', zod4),
  describeZod('Zod 3', zod3),
  {
    ...describeZod('zod/mini', mini),
    check: (check) => mini.string().check(mini.refine(check, 'No.')),
    transform: (transform) => mini.pipe(mini.string(), mini.transform(transform)),
  },
]
const VALIBOT = {
  name: 'Valibot',
  object: valibot.objectAsync,
  list: valibot.array,
  lazy: valibot.lazyAsync,
  check: (check) => valibot.pipeAsync(valibot.string(), valibot.checkAsync(check, 'No.')),
  checkSync: (check) => valibot.pipe(valibot.string(), valibot.check(check, 'No.')),
  transform: (transform) => valibot.pipeAsync(valibot.string(), valibot.transformAsync(transform)),
  parse: valibot.safeParseAsync,
}

const fail = async () => {
  throw new Error('down')
}

test('the copies share no code', () => {
  expect(first).not.toBe(second)
})

describe.each([...ZODS, VALIBOT])('$name', ({ object, list, lazy, check, checkSync = check, transform, parse }) => {
  test('an async check and an async transform run once for each call', async () => {
    const lookup = vi.fn(async (name) => name === 'ada')
    const convert = vi.fn(async (text) => Number(text))
    const schema = object({ name: check(lookup), age: lazy(() => transform(convert)) })
    for (const callSchema of COPIES) {
      expect(await callSchema(schema, { name: 'ada', age: '7' })).toMatchObject({ value: { name: 'ada', age: 7 } })
      expect((await callSchema(schema, { name: 'bob', age: '7' })).issues).toMatchObject([{ message: 'No.' }])
    }
    expect(lookup).toHaveBeenCalledTimes(2 * COPIES.length)
    expect(convert).toHaveBeenCalledTimes(2 * COPIES.length)
  })

  // Vitest fails the run if either rejection is left unhandled.
  test('two checks that fail are one rejection', async () => {
    const schema = object({ a: check(() => sleep(2).then(fail)), b: check(fail) })
    for (const callSchema of COPIES) await expect(callSchema(schema, { a: '', b: '' })).rejects.toThrow('down')
    await sleep(10)
  })

  test("a list stays synchronous and stops at the limit of issues, except in the app's own calls", async () => {
    const refuse = vi.fn(() => false)
    const schema = list(checkSync(refuse))
    const input = Array(MAX_ISSUES + 500).fill('x')
    for (const callSchema of COPIES) expect(callSchema(schema, input).issues).toHaveLength(MAX_ISSUES)
    expect(refuse).toHaveBeenCalledTimes(MAX_ISSUES * COPIES.length)
    expect((await parse(schema, input)).issues).toHaveLength(input.length)
  })
})

test.each(ZODS)('$name counts each async entry once towards the limit', async ({ list, check }) => {
  const schema = list(check(async () => true))
  for (const callSchema of COPIES) {
    expect((await callSchema(schema, Array(MAX_WAITS / 2 + 1).fill('x'))).issues).toBeUndefined()
    const { issues } = await callSchema(schema, Array(MAX_WAITS + 1).fill('x'))
    expect(issues).toEqual([{ message: expect.stringContaining(`${MAX_WAITS} entries`) }])
  }
})
