import { guard, redirect } from '@pagewright/pages'
import { findUser } from './users.ts'

declare module '@pagewright/session' {
  interface SessionData {
    userId: number
  }
}

/** Gives `user` to pages and templates. Anyone else is sent to log in, and then comes back. */
export const loggedIn = guard(async ({ request, url }) => {
  const userId = request.session.get('userId')
  const user = userId === undefined ? undefined : await findUser(userId)
  if (!user) throw redirect(url('login', { next: request.originalUrl }))
  return { user }
})
