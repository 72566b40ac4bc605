import type { FastifyInstance } from 'fastify'
import { TestingError } from '../errors.ts'
import type { Transport } from '../http/user-agent.ts'

export function createTransport(app: Pick<FastifyInstance, 'inject'>): Transport {
  if (typeof app?.inject !== 'function') {
    throw new TestingError(
      'PW_TESTING_USAGE',
      'createClient() takes a Fastify instance. Await a promise of one, and give a plugin as Fastify().register(plugin).',
    )
  }
  return async (url, headers, body) => {
    const path = url.pathname + url.search
    const response = await app.inject({ method: body ? 'POST' : 'GET', url: path, headers, payload: body })
    // No socket has turned the numbers among them into text.
    const received = Object.entries(response.headers).map(([name, value]) => {
      const lines = [value].flat().map(String)
      return [name, name === 'set-cookie' ? lines : lines.join(', ')]
    })
    return { status: response.statusCode, headers: Object.fromEntries(received), bytes: response.rawPayload }
  }
}
