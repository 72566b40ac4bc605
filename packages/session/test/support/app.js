import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import session from '../../src/index.ts'

export const secret = 'a secret for tests, 32 bytes or more'

/** An app whose route `/` runs whatever a browser hands it. `extend(app)` adds more. */
export async function appWith(options = {}, extend = () => {}, fastifyOptions = {}) {
  const app = Fastify(fastifyOptions)
  onTestFinished(() => app.close())
  await app.register(session, { secret, ...options })
  await extend(app)
  app.decorate('handlers', [])
  app.get('/', async (request, reply) => {
    await app.handlers[request.query.handler](request.session, reply)
    return reply.send({})
  })
  return app
}

/** Keeps the session cookie from one request to the next. */
export class Browser {
  constructor(app, cookie) {
    this.app = app
    this.cookie = cookie
  }

  async fetch(url, options = {}) {
    const headers = { ...(this.cookie !== undefined && { cookie: `session=${this.cookie}` }), ...options.headers }
    const response = await this.app.inject({ url, ...options, headers })
    const cookie = response.cookies.find(({ name }) => name === 'session')
    if (cookie) this.cookie = cookie.maxAge === 0 ? undefined : cookie.value
    return response
  }

  /** Runs `handler(session, reply)` in a request. The response has what it returned as `result`. */
  async run(handler, options) {
    let result
    const index = this.app.handlers.length
    this.app.handlers.push(async (...args) => {
      result = await handler(...args)
    })
    return Object.assign(await this.fetch(`/?handler=${index}`, options), { result })
  }

  /** Like `run`, for the result alone. */
  async ask(handler) {
    const response = await this.run(handler)
    if (response.statusCode !== 200) throw Object.assign(new Error(), response.json())
    return response.result
  }

  data() {
    return this.ask((session) => session.all())
  }

  /** Starts a request that reads its session now, and gives the function that lets it go on to `handler`. */
  async begin(handler) {
    let resume
    let response
    await new Promise((started) => {
      response = this.run(async (...args) => {
        await new Promise((resolve) => {
          resume = resolve
          started()
        })
        return handler(...args)
      })
    })
    return () => {
      resume()
      return response
    }
  }
}

export const browserWith = async (...args) => new Browser(await appWith(...args))

/** `store`, with `before(method)` awaited ahead of each call. */
export function intercepted(store, before) {
  const wrap =
    (method) =>
    async (...args) => {
      await before(method)
      return store[method](...args)
    }
  return Object.fromEntries(Object.keys(store).map((method) => [method, wrap(method)]))
}

/** Options for Fastify that collect its warnings and errors in `lines`. */
export function loggingTo(lines) {
  return { logger: { level: 'warn', stream: { write: (line) => lines.push(JSON.parse(line)) } } }
}
