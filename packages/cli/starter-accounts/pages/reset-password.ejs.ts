import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyRequest } from 'fastify'
import { newPassword } from '../accounts/fields.ts'
import { canReset, hashToken, resetPassword } from '../accounts/resets.ts'

declare module '@pagewright/session' {
  interface SessionData {
    resetHash: string
  }
}

function askAgain({ session }: FastifyRequest) {
  session.flash('alert', 'That link has expired or has been used. Ask for a new one.')
  return redirect('/forgot-password')
}

export default definePage({
  query: v.form({ token: v.text().optional() }),
  // Opening the link does not use it up, because mail scanners open links too.
  async load({ query, request }) {
    const hash = query.token ? hashToken(query.token) : request.session.get('resetHash')
    if (!hash || !(await canReset(hash))) return askAgain(request)
    if (!query.token) return {}
    // No page is shown with the token in its URL, so it is in no Referer header.
    request.session.set('resetHash', hash)
    return redirect('/reset-password')
  },
  actions: {
    default: action(v.form({ password: newPassword }), async ({ data, request }) => {
      const hash = request.session.get('resetHash')
      const userId = hash && (await canReset(hash)) ? await resetPassword(hash, data.password) : undefined
      if (userId === undefined) return askAgain(request)

      await request.session.destroy()
      await request.server.sessions.revokeUser(userId)
      // This also lets the owner in while someone else is using up the account's login attempts.
      await request.session.login(userId)
      request.session.flash('notice', 'Your password is changed, and other browsers are logged out.')
      return redirect('/tasks')
    }),
  },
})
