import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyInstance } from 'fastify'

const TAKEN = 'There is an account with this address already.'

const signup = ({ container }: FastifyInstance) =>
  v.form({
    name: v.text(v.stringLength({ max: 80 })),
    email: v.text(
      v.emailAddress(),
      v.callback(async (email: string) => !(await container.get('users').has(email)) || TAKEN),
    ),
    password: v.password(v.stringLength({ min: 12, max: 200 })),
    confirm: v.password(v.identical({ token: 'password', message: 'The two passwords differ.' })),
  })

export default definePage({
  actions: {
    default: action(signup, async ({ data, fail, request: { container, session } }) => {
      const user = await container.get('users').create(data)
      // Someone else may have taken it since the form was checked.
      if (user === undefined) return fail({ email: TAKEN })
      await container.get('mailer').welcome(user)
      await session.login(user.id)
      session.flash('notice', `Welcome, ${user.name}.`)
      return redirect('/tickets')
    }),
  },
})
