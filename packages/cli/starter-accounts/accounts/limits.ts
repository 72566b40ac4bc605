// The counts are in memory. With several processes, give @fastify/rate-limit in app.ts a `redis` client.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

const timeWindow = '15 minutes'

/** A limit counts the attempts from each IP address, and those for each email address, which may have no account. */
function createLimit(perIp: number, perEmail: number) {
  const emails = new WeakMap<FastifyRequest, string>()
  let counters: ReturnType<FastifyInstance['createRateLimit']>[] | undefined

  /** Counts an attempt. Past the limit, it sets the status 429 and gives a message for the form. */
  return async (reply: FastifyReply, email: string) => {
    counters ??= [
      reply.server.createRateLimit({ max: perIp, timeWindow }),
      reply.server.createRateLimit({ max: perEmail, timeWindow, keyGenerator: (request) => `${emails.get(request)}` }),
    ]
    emails.set(reply.request, email)
    for (const count of counters) {
      const result = await count(reply.request)
      if (result.isAllowed || !result.isExceeded) continue
      reply.code(429).header('retry-after', result.ttlInSeconds)
      const minutes = Math.ceil(result.ttlInSeconds / 60)
      return `There have been too many attempts. Try again in ${minutes > 1 ? `${minutes} minutes` : 'a minute'}.`
    }
  }
}

export const limitLogins = createLimit(50, 10)
export const limitPasswordChecks = createLimit(50, 10)
export const limitSignups = createLimit(20, 10)
export const limitResets = createLimit(20, 3)
