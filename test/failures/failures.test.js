// No failure of the app's code may end the process, or answer a request twice.
// places/ lists, by package, where we call the app's code or hold its values. Each place is failed in every way.
import { readdirSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test } from 'vitest'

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

async function outcomeOf(app, setup, fail) {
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

describe.each(packages)('%s', (_, places) => {
  describe.each(places)('$name', ({ setup, expected = 500 }) => {
    test.each(WAYS)('$way', async ({ fail, isAsync }) => {
      const escaped = []
      const onEscape = (reason) => escaped.push(reason)
      process.on('unhandledRejection', onEscape).on('uncaughtException', onEscape)
      onTestFinished(() => void process.off('unhandledRejection', onEscape).off('uncaughtException', onEscape))

      const log = []
      const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => log.push(line) } } })
      let calls = 0
      const outcome = await outcomeOf(app, setup, () => {
        calls++
        return fail()
      })
      await sleep(isAsync ? 2 * LATE : 0)

      expect(calls).toBeGreaterThan(0)
      expect(escaped).toEqual([])
      expect(log.filter((line) => /already sent|ERR_HTTP_HEADERS_SENT/i.test(line))).toEqual([])
      expect(outcome).toBe(expected[isAsync ? 'async' : 'sync'] ?? expected)
    })
  })
})
