import type { FastifyInstance } from 'fastify'

const ESCAPE = /%[\da-f]{2}/gi
const UNRESERVED = /[\w.~-]/

/**
 * Express matches its paths as they were sent, and Fastify decodes them first. So `/%61dmin` would skip a guard on
 * `/admin` in Express, and still reach the page. A redirect to the plain spelling takes it through the guard.
 */
export function redirectToPlainUrls(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    const url = (request.raw as { originalUrl?: string }).originalUrl ?? request.url
    const [path = ''] = url.includes('%') ? url.split('?', 1) : []
    const plain = path.split('/').map(decodeUnreserved).join('/')
    if (plain === path) return done()
    // Browsers take two leading slashes, or a backslash, for the start of another host.
    void reply.redirect(plain.replace(/^[/\\]+/, '/') + url.slice(path.length), 308)
  })
}

function decodeUnreserved(segment: string): string {
  const decoded = segment.replace(ESCAPE, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
    return UNRESERVED.test(character) ? character : escaped
  })
  // As `.` or `..` it would mean another path.
  return /^\.\.?$/.test(decoded) ? segment : decoded
}
