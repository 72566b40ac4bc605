import type { FastifyReply } from 'fastify'

/** Tells caches that the response depends on these request headers, as well as on those that it names already. */
export function addVary(reply: FastifyReply, ...names: string[]): void {
  const listed = String(reply.getHeader('vary') ?? '')
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean)
  if (listed.includes('*')) return
  const added = names.filter((name) => !listed.some((each) => each.toLowerCase() === name.toLowerCase()))
  if (added.length > 0) reply.header('vary', [...listed, ...added].join(', '))
}
