import { get } from 'node:http'
import { setImmediate } from 'node:timers/promises'
import Fastify from 'fastify'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import container, { perRequest, singleton } from '../src/index.ts'

async function appWith(options, fastify) {
  const app = Fastify(fastify)
  onTestFinished(() => app.close())
  await app.register(container, options)
  return app
}

class Holder {
  constructor(...args) {
    this.args = args
  }
}

test('values, factories, classes and aliases', async () => {
  const { container: c } = await appWith({
    values: { config: { url: 'u' }, nothing: undefined, toString: 1 },
    factories: { db: (each) => ({ url: each.get('config').url }) },
    classes: { cache: [Holder], users: [Holder, 'db', 'store'] },
    aliases: { repo: 'users', store: 'cache' },
  })
  expect(c.get('repo').args).toEqual([{ url: 'u' }, c.get('cache')])
  expect(c.get('repo')).toBe(c.get('users'))
  expect([c.get('nothing'), c.get('toString'), c.has('repo'), c.has('constructor')]).toEqual([
    undefined,
    1,
    true,
    false,
  ])
  expect(() => c.get('constructor')).toThrow('There is no service "constructor".')
})

test('a service is made once, when it is first asked for, and again after a failure', async () => {
  const make = vi.fn(() => ({})).mockImplementationOnce(() => null.x)
  const app = await appWith({ factories: { a: make } })
  await app.ready()
  expect(make).not.toHaveBeenCalled()
  expect(() => app.container.get('a')).toThrow(TypeError)
  expect(app.container.get('a')).toBe(app.container.get('a'))
  expect(make).toHaveBeenCalledTimes(2)
})

test('a service that is undefined is made once too', async () => {
  const make = vi.fn()
  const app = await appWith({ factories: { a: make } })
  expect([app.container.get('a'), app.container.get('a'), make.mock.calls.length]).toEqual([undefined, undefined, 1])
})

test('async factories are settled once the plugin is in, in whatever order they need each other', async () => {
  const app = await appWith({
    factories: { report: async (c) => c.get('users').args, db: async () => 'db' },
    classes: { users: [Holder, 'db'] },
  })
  expect(app.container.get('report')).toEqual(['db'])
})

describe('errors', () => {
  test.each([
    [{ classes: { a: [Holder, 'b'], b: [Holder, 'c'] } }, 'There is no service "c" (a -> b -> c)'],
    [{ aliases: { a: 'b' } }, 'There is no service "b" (a -> b)'],
    [{ classes: { z: [Holder, 'a'], a: [Holder, 'b'] }, aliases: { b: 'a' } }, 'need each other: a -> b -> a.'],
    [
      { classes: { b: perRequest([Holder]), a: [Holder, 'c'] }, aliases: { c: 'b' } },
      '"b" belongs to a request (a -> c -> b)',
    ],
    [{ classes: { a: [Holder, 'request'] } }, 'Mark what needs it with perRequest()'],
    [
      { factories: { a: perRequest(async () => 1) }, classes: { b: perRequest([Holder, 'a']) } },
      'a constructor cannot await',
    ],
    [{ factories: { a: async (c) => c.get('b'), b: async (c) => c.get('a') } }, 'a -> b -> a'],
    [{ factories: { a: async () => null.x } }, 'The service "a" could not be made'],
    [{ values: { a: 1 }, aliases: { a: 'b' } }, 'is in "values" too'],
    [{ values: { request: 1 } }, 'the name of the request'],
    [{ factories: { a: Holder } }, 'Move it to "classes"'],
    [{ factories: { a: 1 } }, 'must be a function'],
    [{ classes: { a: [Holder, Holder] } }, 'must be a class and the names'],
    [{ services: {} }, '"services" does not exist'],
  ])('at boot: %#', async (options, message) => {
    await expect(appWith(options)).rejects.toThrow(message)
  })

  test.each([
    ['loop', 'loop -> back -> loop'],
    ['lost', '"nope" (lost -> nope)'],
    ['promise', 'Make it async'],
    ['greedy', '"own" belongs to a request (greedy -> own)'],
  ])('in a factory: %s', async (name, message) => {
    const app = await appWith({
      factories: {
        loop: (c) => c.get('back'),
        back: (c) => c.get('loop'),
        lost: (c) => c.get('nope'),
        promise: () => Promise.reject(new Error('unseen')),
        greedy: (c) => c.get('own'),
        own: perRequest(() => 1),
      },
    })
    app.get('/', (request) => request.container.get(name))
    expect((await app.inject('/')).json().message).toContain(message)
    expect(() => app.container.get('own')).toThrow('Get it from request.container')
  })
})

describe('disposal', () => {
  const ending = (ended, name, method = 'dispose') => ({ [method]: async () => void ended.push(name) })

  test('on close, last made first, each once, and only what was made', async () => {
    const ended = []
    const logs = []
    const app = await appWith(
      {
        values: { value: ending(ended, 'value') },
        factories: {
          a: () => ending(ended, 'a', 'close'),
          b: (c) => c.get('a') && ending(ended, 'b', Symbol.asyncDispose),
          broken: () => ({ dispose: () => null.x }),
          own: singleton(() => 'own', { dispose: (name) => ended.push(name) }),
          kept: singleton(() => ending(ended, 'kept'), { dispose: false }),
          same: (c) => c.get('a'),
          handed: (c) => c.get('value'),
          unused: () => ending(ended, 'unused'),
        },
      },
      { logger: { level: 'error', stream: { write: (line) => logs.push(JSON.parse(line).msg) } } },
    )
    for (const name of ['b', 'broken', 'own', 'kept', 'same', 'handed']) app.container.get(name)
    await app.close()
    expect(ended).toEqual(['own', 'b', 'a'])
    expect(logs).toEqual(['Disposing of "broken" failed.'])
    expect(() => app.container.get('unused')).toThrow('after its app had ended')
  })

  test('when the boot fails', async () => {
    const ended = []
    await expect(appWith({ factories: { a: async () => ending(ended, 'a'), b: async () => null.x } })).rejects.toThrow()
    expect(ended).toEqual(['a'])
  })

  test('a per-request service is one for each request, and ends with it', async () => {
    const ended = []
    const app = await appWith({
      factories: {
        shared: () => ({}),
        unit: perRequest((c) => ending(ended, c.get('request').url)),
        later: perRequest(async () => ending(ended, 'later')),
      },
      classes: { user: perRequest([Holder, 'unit', 'shared']) },
    })
    const seen = []
    app.get('/:mode', async ({ container: c, params }) => {
      seen.push(c.get('user').args)
      await c.get('later')
      return params.mode === 'fails' ? null.x : c.get('unit') === c.get('user').args[0]
    })
    const responses = await Promise.all([app.inject('/works'), app.inject('/fails')])
    expect(responses.map(({ statusCode }) => statusCode)).toEqual([200, 500])
    expect([responses[0].body, seen[0][0] === seen[1][0], seen[0][1] === seen[1][1]]).toEqual(['true', false, true])
    await vi.waitFor(() => expect(ended.toSorted()).toEqual(['/fails', '/works', 'later', 'later']))
  })

  test('a service that is first asked for in a later onResponse hook ends with the request', async () => {
    const ended = []
    const app = await appWith({ factories: { unit: perRequest((c) => ending(ended, c.get('request').url)) } })
    app.addHook('onResponse', async (request) => void request.container.get('unit'))
    app.get('/:name', () => 'text')
    await Promise.all([app.inject('/a'), app.inject('/b')])
    await vi.waitFor(() => expect(ended.toSorted()).toEqual(['/a', '/b']))
  })

  test('a service that is first asked for long after the response is kept', async () => {
    const ended = []
    const app = await appWith({ factories: { unit: perRequest(() => ending(ended, 'unit')) } })
    const finished = new Promise((resolve) => app.addHook('onResponse', async (request) => resolve(request)))
    await app.get('/', () => 'text').inject('/')
    const request = await finished
    await setImmediate()
    const unit = request.container.get('unit')
    await setImmediate()
    expect([request.container.get('unit') === unit, ended]).toEqual([true, []])
    await app.close()
    expect(ended).toEqual(['unit'])
  })

  test('after a disconnect it lasts until the handler is done', async () => {
    const events = []
    const app = await appWith({ factories: { unit: perRequest(() => ending(events, 'ended')) } })
    let client
    app.get('/', async (request) => {
      request.container.get('unit')
      client.destroy()
      await new Promise((resolve) => request.raw.socket.once('close', () => setTimeout(resolve, 20)))
      events.push('handled')
      return 'late'
    })
    client = get(await app.listen({ host: '127.0.0.1', port: 0 }), { agent: false }).on('error', () => {})
    await vi.waitFor(() => expect(events).toEqual(['handled', 'ended']), 5000)
  })
})
