import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyRequest } from 'fastify'
import { name, newPassword, TAKEN } from '../fields.ts'
import { member } from '../guards.ts'

const profile = v.form({ name, email: v.text(v.emailAddress()), password: v.password().optional() })
const passwords = v.form({ current: v.password(), ...newPassword })

async function isOwnPassword(request: FastifyRequest, password = ''): Promise<boolean> {
  return (await request.container.get('users').authenticate(member.get(request).me.email, password)) !== undefined
}

async function endOtherSessions(request: FastifyRequest): Promise<void> {
  await request.server.sessions.revokeUser(member.get(request).me.id, { except: request.session.id })
}

export default definePage({
  middleware: member,
  load: async ({ request }) => ({ sessions: await request.server.sessions.listUser(member.get(request).me.id) }),
  actions: {
    profile: action(
      profile,
      async ({ changes, data, fail, request }) => {
        const { id } = member.get(request).me
        if ('email' in changes && !(await isOwnPassword(request, data.password)))
          return fail({ password: 'To change the email, enter your password.' })
        if (!(await request.container.get('users').update(id, changes))) return fail({ email: TAKEN })
        request.session.flash('notice', 'Your details are saved.')
      },
      { record: ({ request }) => member.get(request).me },
    ),

    password: action(passwords, async ({ data, fail, request }) => {
      if (!(await isOwnPassword(request, data.current))) return fail({ current: 'That is not your password.' })
      await request.container.get('users').setPassword(member.get(request).me.id, data.password)
      await endOtherSessions(request)
      request.session.flash('notice', 'Your password is changed, and other browsers are logged out.')
    }),

    elsewhere: action(async ({ request }) => {
      await endOtherSessions(request)
      request.session.flash('notice', 'Other browsers are logged out.')
    }),

    everywhere: action(async ({ request }) => {
      await endOtherSessions(request)
      await request.session.destroy()
      request.session.flash('notice', 'You are logged out everywhere.')
      return redirect('/login')
    }),
  },
})
