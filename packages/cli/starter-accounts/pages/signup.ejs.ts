import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { email, name, newPassword, returnTo, TAKEN } from '../accounts/fields.ts'
import { limitSignups } from '../accounts/limits.ts'
import { createUser } from '../accounts/users.ts'

const signup = v.form({ name, email, password: newPassword })

export default definePage({
  query: returnTo,
  load: ({ query }) => ({ next: query.next }),
  actions: {
    default: action(signup, async ({ data, fail, query, request, reply }) => {
      const tooMany = await limitSignups(reply, data.email)
      if (tooMany) return fail(tooMany)
      const user = await createUser(data)
      if (!user) return fail({ email: TAKEN })

      await request.session.login(user.id)
      request.session.flash('notice', `Welcome, ${user.name}.`)
      return redirect(localUrl(query.next, '/tasks'))
    }),
  },
})
