import { type MiddlewareFunction, redirect } from '@pagewright/pages'
import type { FastifyRequest } from 'fastify'
import type { User } from './services/users.ts'

declare module '@pagewright/session' {
  interface SessionData {
    userId: number
  }
}

/** The visitor. One who has not logged in is sent to do that, and then comes back. */
export async function userOf(request: FastifyRequest): Promise<User> {
  const user = await request.container.get('visitor')
  if (user === undefined) throw redirect(request.server.pages.url('login', { next: request.originalUrl }, { request }))
  return user
}

export const requireUser: MiddlewareFunction = (request, _reply, next) => userOf(request).then(next)

export const requireAgent: MiddlewareFunction = async (request, _reply, next) => {
  if ((await userOf(request)).isAgent) return next()
  throw Object.assign(new Error('Only agents can see this page.'), { statusCode: 403 })
}
