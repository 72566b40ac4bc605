import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyRequest } from 'fastify'
import { newPassword } from '../accounts/fields.ts'
import { findCurrentUser } from '../accounts/guard.ts'
import { findResetUser, hashToken, resetPassword } from '../accounts/resets.ts'

declare module '@pagewright/session' {
  interface SessionData {
    /** The links that this browser has opened. Each tab has its account in the URL. */
    resetHashes: string[]
  }
}

const listOpened = ({ session }: FastifyRequest) => session.get('resetHashes') ?? []

async function refuse(request: FastifyRequest) {
  const user = await findCurrentUser(request)
  const advice = user ? `You are logged in as ${user.email}.` : 'Ask for a new one.'
  request.session.flash('alert', `That link has expired or has been used. ${advice}`)
  return redirect(user ? '/account' : '/forgot-password')
}

export default definePage({
  query: v.form({ token: v.text().optional(), account: v.text().default('') }),
  // Opening the link does not use it up, because mail scanners open links too.
  async load({ query, request, url }) {
    const hash = query.token && hashToken(query.token)
    const user = await (hash ? findResetUser([hash]) : findResetUser(listOpened(request), query.account))
    if (!user) return refuse(request)
    if (!hash) return { email: user.email }
    // No page is shown with the token in its URL, so it is in no Referer header.
    request.session.set('resetHashes', [...new Set([hash, ...listOpened(request)])].slice(0, 10))
    return redirect(url('reset-password', { account: user.id }))
  },
  actions: {
    default: action(v.form({ password: newPassword }), async ({ data, query, request }) => {
      const hashes = listOpened(request)
      const user = await findResetUser(hashes, query.account)
      if (!user || !(await resetPassword(hashes, user.id, data.password))) return refuse(request)

      await request.session.destroy()
      await request.server.sessions.revokeUser(user.id)
      // This also lets the owner in while someone else is using up the account's login attempts.
      await request.session.login(user.id)
      // Another tab may have the link of another account open.
      request.session.set('resetHashes', hashes)
      request.session.flash('notice', 'Your password is changed, and other browsers are logged out.')
      return redirect('/tasks')
    }),
  },
})
