import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyInstance } from 'fastify'
import { name, newPassword, next, TAKEN } from '../fields.ts'

const signup = ({ container }: FastifyInstance) =>
  v.form({
    name,
    email: v.text(
      v.emailAddress(),
      v.callback(async (email: string) => !(await container.get('users').has(email)) || TAKEN),
    ),
    ...newPassword,
  })

export default definePage({
  query: v.form({ next }),
  actions: {
    default: action(signup, async ({ data, fail, query, request: { container, log, session } }) => {
      const user = await container.get('users').create(data)
      // Someone else may have taken it since the form was checked.
      if (user === undefined) return fail({ email: TAKEN })
      // The account is there, so a welcome that fails must not look like a sign-up that failed.
      await container
        .get('mailer')
        .welcome(user)
        .catch((error) => log.error(error))
      await session.login(user.id)
      session.flash('notice', `Welcome, ${user.name}.`)
      return redirect(localUrl(query.next, '/tickets'))
    }),
  },
})
