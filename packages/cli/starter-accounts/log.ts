// Keeps secrets out of the log.
import { DrizzleQueryError } from 'drizzle-orm'
import type { FastifyRequest } from 'fastify'

// The query is left out, because that of a reset link is a secret.
const req = ({ method, url, ip }: FastifyRequest) => ({ method, url: url.split('?')[0], remoteAddress: ip })

/** The error of a failed query has its values, such as addresses and hashes. Fastify repeats them in its own message. */
function logMethod(this: unknown, args: unknown[], write: (...args: never[]) => void) {
  const logged = args[0] instanceof Error ? args[0] : (args[0] as { err?: unknown } | undefined)?.err
  for (let error = logged; error instanceof Error; error = error.cause) {
    if (!(error instanceof DrizzleQueryError)) continue
    const values = `\nparams: ${error.params}`
    const hide = (text = '') => text.replace(values, '')
    args = args.map((arg) => (typeof arg === 'string' ? hide(arg) : arg))
    Object.assign(error, { stack: hide(error.stack), message: hide(error.message), params: [] })
  }
  Reflect.apply(write, this, args)
}

export const logger = { level: process.env.LOG_LEVEL ?? 'warn', serializers: { req }, hooks: { logMethod } }
