import { inspect } from 'node:util'
import type { FastifyInstance } from 'fastify'
import { checkOptions, quote, TestingError } from './errors.ts'
import { createTransport } from './fastify/inject.ts'
import { encodeBody, MULTIPART, URLENCODED } from './http/body.ts'
import { UserAgent } from './http/user-agent.ts'
import { LoadedPage } from './page/page.ts'
import { flattenValues } from './submit/values.ts'
import type { Client, ClientOptions } from './types.ts'

/**
 * Creates a visitor of the app, who keeps cookies, follows redirects and submits forms. It opens no socket.
 *
 * @example
 * const login = await createClient(app).get('/login')
 * const page = await login.submit({ email, password })
 * assert.equal(page.text('h1'), 'Welcome')
 */
export function createClient(app: Pick<FastifyInstance, 'inject'>, options: ClientOptions = {}): Client {
  checkOptions('createClient()', options, ['headers', 'origin', 'streamTimeout'])
  const origin = parseOrigin(options.origin ?? 'http://localhost')
  const agent = new UserAgent(createTransport(app, checkTimeout(options.streamTimeout)), origin, options.headers)

  return {
    async get(url, options = {}) {
      checkOptions('client.get()', options, ['headers'])
      return new LoadedPage(agent, await agent.navigate({ url: agent.resolve(url), ...options }))
    },

    async post(url, values = {}, options = {}) {
      checkOptions('client.post()', options, ['headers'])
      const entries = flattenValues(values)
      const enctype = entries.some(([, value]) => typeof value !== 'string') ? MULTIPART : URLENCODED
      const body = await encodeBody(entries, enctype, 'utf-8')
      const from = { url: origin, referrerPolicy: '' }
      return new LoadedPage(agent, await agent.navigate({ url: agent.resolve(url), body, from, ...options }))
    },
  }
}

function checkTimeout(timeout: number | undefined): number | undefined {
  if (timeout === undefined || (Number.isInteger(timeout) && timeout > 0 && timeout < 2 ** 31)) return timeout
  throw new TestingError(
    'PW_TESTING_USAGE',
    `The option "streamTimeout" of createClient() is ${inspect(timeout)}. Give a number of milliseconds, such as 10000.`,
  )
}

function parseOrigin(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url
  throw new TestingError(
    'PW_TESTING_USAGE',
    `The option "origin" of createClient() is ${quote(text)}. Give one with no path, such as "https://shop.example".`,
  )
}
