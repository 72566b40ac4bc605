// The counts are in memory. With several processes, give @fastify/rate-limit in app.ts a `redis` client.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

const timeWindow = '15 minutes'

/** The most attempts from one IP address, for one email address from there, and for one email address from anywhere. */
function createLimit(max: { ip: number; emailAndIp: number; email: number }) {
  const emails = new WeakMap<FastifyRequest, string>()
  let counters: ReturnType<FastifyInstance['createRateLimit']>[] | undefined

  function listCounters({ server }: FastifyReply) {
    if (counters) return counters
    const byIp = server.createRateLimit({ max: max.ip, timeWindow })
    const email = (request: FastifyRequest) => `${emails.get(request)}`
    // The plugin's key counts a whole IPv6 network as one address.
    const both = async (request: FastifyRequest) =>
      `${email(request)} ${(await byIp(request, { increment: false })).key}`
    counters = [
      byIp,
      server.createRateLimit({ max: max.emailAndIp, timeWindow, keyGenerator: both }),
      server.createRateLimit({ max: max.email, timeWindow, keyGenerator: email }),
    ]
    return counters
  }

  return {
    /** Counts an attempt. Past the limit, it sets the status 429 and gives a message for the form. */
    async count(reply: FastifyReply, email: string) {
      emails.set(reply.request, email)
      for (const counter of listCounters(reply)) {
        const result = await counter(reply.request)
        if (result.isAllowed || !result.isExceeded) continue
        reply.code(429).header('retry-after', result.ttlInSeconds)
        const minutes = Math.ceil(result.ttlInSeconds / 60)
        return `There have been too many attempts. Try again in ${minutes > 1 ? `${minutes} minutes` : 'a minute'}.`
      }
    },
    /** Takes back an attempt that has succeeded. Counting only after a failure would let many guesses in at once. */
    async refund(reply: FastifyReply) {
      for (const counter of listCounters(reply)) await counter(reply.request, { refund: true })
    },
  }
}

export const logins = createLimit({ ip: 50, emailAndIp: 10, email: 30 })
export const passwordChecks = createLimit({ ip: 50, emailAndIp: 10, email: 10 })
export const signups = createLimit({ ip: 20, emailAndIp: 10, email: 10 })
export const resets = createLimit({ ip: 20, emailAndIp: 3, email: 3 })
