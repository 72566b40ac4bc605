import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { email, name, newPassword, password, TAKEN } from '../../accounts/fields.ts'
import { loggedIn } from '../../accounts/guard.ts'
import { passwordChecks } from '../../accounts/limits.ts'
import { authenticate, setEmail, setName, setPassword } from '../../accounts/users.ts'
import { explainDuplicate } from '../../db/unique.ts'

const userOf = (request: FastifyRequest) => loggedIn.get(request).user

/** Gives a message unless this is the user's password. A browser that was left open must not be enough. */
async function checkPassword(reply: FastifyReply, typed: string) {
  const user = userOf(reply.request)
  const tooMany = await passwordChecks.count(reply, user.email)
  if (tooMany) return tooMany
  if ((await authenticate(user.email, typed)) !== user.id) return 'That is not your current password.'
  await passwordChecks.refund(reply)
}

const endOtherSessions = (request: FastifyRequest) =>
  request.server.sessions.revokeUser(userOf(request).id, { except: request.session.id })

export default definePage({
  async load({ request }) {
    const sessions = await request.server.sessions.listUser(userOf(request).id)
    return { others: sessions.filter(({ id }) => id !== request.session.id) }
  },
  actions: {
    name: action(
      v.form({ name }),
      async ({ data, request }) => {
        await setName(userOf(request).id, data.name)
        request.session.flash('notice', 'Your name is saved.')
      },
      { record: ({ request }) => userOf(request) },
    ),

    email: action(
      v.form({ email, password }),
      async ({ data, fail, request, reply }) => {
        const wrong = await checkPassword(reply, data.password)
        if (wrong) return fail({ password: wrong })
        try {
          await setEmail(userOf(request).id, data.email)
        } catch (error) {
          return fail(explainDuplicate(error, TAKEN))
        }
        request.session.flash('notice', `Your email is now ${data.email}.`)
      },
      { record: ({ request }) => userOf(request) },
    ),

    password: action(v.form({ password, newPassword }), async ({ data, fail, request, reply }) => {
      const wrong = await checkPassword(reply, data.password)
      if (wrong) return fail({ password: wrong })
      await setPassword(userOf(request).id, data.newPassword)
      await endOtherSessions(request)
      // A new id, in case someone has copied this browser's cookie.
      await request.session.regenerate()
      request.session.flash('notice', 'Your password is changed, and other browsers are logged out.')
    }),

    sessions: action(async ({ request }) => {
      await endOtherSessions(request)
      await request.session.regenerate()
      request.session.flash('notice', 'Other browsers are logged out.')
    }),
  },
})
