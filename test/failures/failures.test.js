// No failure of the app's code may end the process, or answer a request twice.
// places/ lists, by package, where we call the app's code or hold its values. Each place is failed in every way.
import { AsyncLocalStorage } from 'node:async_hooks'
import { readdirSync } from 'node:fs'
import { setImmediate, setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import Fastify from 'fastify'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'

const LATE = 15

const raise = (value) => {
  throw value
}
const WAYS = [
  { way: 'throws', isAsync: false, fail: () => raise(new Error('down')) },
  { way: 'throws undefined', isAsync: false, fail: () => raise(undefined) },
  { way: 'throws a string', isAsync: false, fail: () => raise('down') },
  { way: 'throws an object that has no text', isAsync: false, fail: () => raise(Object.create(null)) },
  { way: 'rejects', isAsync: true, fail: () => Promise.reject(new Error('down')) },
  { way: 'rejects with null', isAsync: true, fail: () => Promise.reject(null) },
  { way: 'rejects late', isAsync: true, fail: () => sleep(LATE).then(() => raise(new Error('down'))) },
]

/**
 * A place is `{ name, setup, expected }`.
 *
 * `setup(app, fail)` puts the function `fail` in that place. It returns the options of `app.inject()`, or a function
 * that does the work by itself, or nothing if `fail` is called while the app starts or closes.
 *
 * `expected` is the status of the answer, `'error'` if starting, closing or the function must fail, or else `'ok'`.
 * It is 500 by default, and `{ sync, async }` where a throw and a rejection differ.
 */
const folder = new URL('places/', import.meta.url)
const packages = await Promise.all(
  readdirSync(folder).map(async (file) => [file.replace('.js', ''), (await import(new URL(file, folder))).default]),
)

async function runPlace(app, setup, fail) {
  try {
    const work = await setup(app, fail)
    await app.ready()
    const outcome = typeof work === 'object' ? (await app.inject(work)).statusCode : await work?.()
    await app.close()
    return typeof outcome === 'number' ? outcome : 'ok'
  } catch {
    return 'error'
  }
}

// A case does not wait to see whether something goes wrong after it has ended. Instead, each problem is recorded with
// the name of the case that caused it, whenever it happens, and the file fails at its end if there are any.
const currentCase = new AsyncLocalStorage()
const problems = []
const report = (problem) => problems.push(`${currentCase.getStore() ?? 'Outside any case'}: ${problem}`)
const reportEscape = (reason) => report(`${inspect(reason)} would have ended the process`)

function createApp() {
  const write = (line) => /already sent|ERR_HTTP_HEADERS_SENT/i.test(line) && report(`answered twice: ${line}`)
  return Fastify({ logger: { level: 'warn', stream: { write } } })
}

beforeAll(() => void process.on('unhandledRejection', reportEscape).on('uncaughtException', reportEscape))

afterAll(async () => {
  await sleep(4 * LATE)
  process.off('unhandledRejection', reportEscape).off('uncaughtException', reportEscape)
  // While it is enabled, every promise in this worker is slower, in later test files too.
  currentCase.disable()
  expect(problems.join('\n')).toBe('')
})

describe.each(packages)('%s', (packageName, places) => {
  describe.each(places)('$name', ({ name, setup, expected = 500 }) => {
    test.each(WAYS)('$way', async ({ way, fail, isAsync }) => {
      const label = `${packageName} > ${name} > ${way}`
      let calls = 0
      const countAndFail = () => {
        calls++
        return fail()
      }
      const outcome = await currentCase.run(label, () => runPlace(createApp(), setup, countAndFail))
      await vi.waitFor(() => expect(calls).toBeGreaterThan(0), { interval: 1 })
      await setImmediate()

      expect(problems.filter((problem) => problem.startsWith(`${label}: `))).toEqual([])
      expect(outcome).toBe(expected[isAsync ? 'async' : 'sync'] ?? expected)
    })
  })
})
