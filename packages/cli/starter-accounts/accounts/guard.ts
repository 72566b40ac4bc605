import { guard, localUrl, redirect } from '@pagewright/pages'
import type { FastifyRequest } from 'fastify'
import { findUser } from './users.ts'

declare module '@pagewright/session' {
  interface SessionData {
    userId: string
  }
}

/** A session whose user is no longer in the database is ended. */
export async function findCurrentUser({ session }: FastifyRequest) {
  const userId = session.get('userId')
  if (userId === undefined) return undefined
  const user = await findUser(userId)
  if (!user) await session.destroy()
  return user
}

/** Gives `user` to pages and templates. Anyone else is sent to log in, and then comes back. */
export const loggedIn = guard(async ({ request, url }) => {
  const user = await findCurrentUser(request)
  if (!user) throw redirect(url('login', { next: request.originalUrl }))
  return { user }
})

/** Sends a user on from a page that is for newcomers. A form that was open in another tab can still be posted. */
export const loggedOut = guard(async ({ request }) => {
  const { next } = request.query as { next?: string }
  if (request.method !== 'POST' && (await findCurrentUser(request))) throw redirect(localUrl(next, '/tasks'))
  return {}
})
