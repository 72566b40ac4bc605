// What pages relies on in Fastify, its router and jiti, beyond what they document. If an upgrade fails one of these
// tests, the file named above it has to change.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import Fastify from 'fastify'
import { createJiti } from 'jiti'
import { describe, expect, onTestFinished, test } from 'vitest'
import { folderWith } from '../../../test/support/files.js'
import { createConstraint } from '../src/fastify/routes/constraint.ts'
import { trackSend } from '../src/send/send.ts'
import { code, siteWith } from './support.js'

function createApp() {
  const app = Fastify()
  onTestFinished(() => app.close())
  return app
}

describe('Fastify', () => {
  // send/send.ts
  test('sends a redirect through reply.send, and reply.sent stays false during onSend', async () => {
    const seen = []
    const app = createApp().addHook('onSend', () => setImmediate())
    app.get('/', (_request, reply) => {
      const hasResponded = trackSend(reply)
      seen.push(hasResponded())
      reply.redirect('/a')
      seen.push(hasResponded(), reply.sent)
    })
    await app.inject('/')
    expect(seen).toEqual([false, true, false])
  })

  // error-pages/error-handler.ts
  test('names only its own error handler defaultErrorHandler', () => {
    const app = createApp()
    expect(app.errorHandler.name).toBe('defaultErrorHandler')
    app.setErrorHandler(function defaultErrorHandler() {})
    expect(app.errorHandler.name).not.toBe('defaultErrorHandler')
  })

  // fastify/routes/page-routes.ts
  test('copies route options before onRoute, so a pushed hook runs once for each method of a page', async () => {
    const count = async (_request, reply) => void reply.header('x-runs', (reply.getHeader('x-runs') ?? 0) + 1)
    const app = await siteWith(
      { 'a.ejs.js': code('definePage({ route: { preHandler: [] }, load: () => 1, methods: { POST: () => 2 } })') },
      { before: (each) => void each.addHook('onRoute', (route) => route.preHandler?.push(count)) },
    )
    for (const method of ['GET', 'HEAD', 'POST']) {
      expect((await app.inject({ method, url: '/a' })).headers['x-runs'], method).toBe('1')
    }
  })

  // fastify/routes/unknown-urls.ts
  test('lets setNotFoundHandler(undefined) pass until a handler is set, then throws "already set"', async () => {
    const app = createApp()
    app.setNotFoundHandler(undefined)
    await app.register(async (child) => child.setNotFoundHandler(async () => 'child'), { prefix: '/' })
    app.setNotFoundHandler(async () => 'app')
    expect(() => app.setNotFoundHandler(undefined)).toThrow('already set')
    expect((await app.inject('/unknown')).body).toBe('app')
  })

  // fastify/routes/constraint.ts, and MAX_WILDCARDS in page-routes.ts
  test('takes a bit mask from a constraint store, for up to 31 routes of one pattern', async () => {
    const app = createApp().get('/*', () => 'app')
    for (let index = 1; index <= 30; index++) {
      const constraints = createConstraint(app, 'test', ({ url }) => url === `/${index}`)
      app.get('/*', { constraints }, () => `route ${index}`)
    }
    const responses = await Promise.all(['/1', '/30', '/other'].map((url) => app.inject(url)))
    expect(responses.map(({ body }) => body)).toEqual(['route 1', 'route 30', 'app'])
  })
})

// code/import.ts and code/transformer.ts
describe('jiti', () => {
  const createLoader = () => createJiti(import.meta.url, { tryNative: false, interopDefault: false, fsCache: false })

  test('keeps its modules in require.cache, with a jiti instance as their require', async () => {
    const file = join(folderWith({ 'a.ts': 'export const a: number = 1' }), 'a.ts')
    const jiti = createLoader()
    await jiti.import(file)
    const module = createRequire(import.meta.url).cache[file]
    expect([module.loaded, module.exports.a, Object.hasOwn(module.require, 'evalModule')]).toEqual([true, 1, true])
    expect(jiti.cache[file]).toBe(module)
  })

  test('takes an import from the cache option of evalModule, and awaits its exports', async () => {
    const dir = folderWith({ 'b.ts': "export const b = 'file'" })
    const cache = { [join(dir, 'b.ts')]: { exports: Promise.resolve({ b: 'cache' }) } }
    const options = { filename: join(dir, 'a.ts'), cache, async: true, forceTranspile: true }
    const module = await createLoader().evalModule("import { b } from './b.ts'\nexport default b", options)
    expect(module.default).toBe('cache')
  })
})
