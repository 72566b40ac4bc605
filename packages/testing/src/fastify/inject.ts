import type { FastifyInstance } from 'fastify'
import { TestingError } from '../errors.ts'
import type { Transport } from '../http/user-agent.ts'
import { readToEnd } from './stream.ts'

export function createTransport(app: Pick<FastifyInstance, 'inject'>, streamTimeout: number | undefined): Transport {
  if (typeof app?.inject !== 'function') {
    throw new TestingError(
      'PW_TESTING_USAGE',
      'createClient() takes a Fastify instance. Await a promise of one, and give a plugin as Fastify().register(plugin).',
    )
  }
  return async (url, headers, body) => {
    const path = url.pathname + url.search
    const method = body ? 'POST' : 'GET'
    const payloadAsStream = await canStream(app)
    const response = await app.inject({ method, url: path, headers, payload: body, payloadAsStream })
    const bytes = await readToEnd(response, path, streamTimeout)
    const received = Object.entries(response.headers).map(([name, value]) => [name, joinLines(name, value, path)])
    return { status: response.statusCode, headers: Object.fromEntries(received), bytes }
  }
}

/** `@fastify/express` replaces the prototype of the response, after which `inject` never hands over a stream. */
async function canStream(app: Partial<FastifyInstance>): Promise<boolean> {
  await app.ready?.()
  return !app.hasDecorator?.('express') && !app.printPlugins?.().includes('@fastify/express')
}

function joinLines(name: string, value: unknown, path: string): string | string[] {
  // No socket has turned the numbers among them into text.
  const lines = [value].flat().map(String)
  if (name === 'set-cookie') return lines
  if (name !== 'location') return lines.join(', ')
  if (new Set(lines).size <= 1) return lines[0] ?? ''
  throw new TestingError(
    'PW_TESTING_REDIRECTS',
    `${path} answered with several Location headers, which a browser refuses: ${lines.join(', ')}. Send only one.`,
  )
}
