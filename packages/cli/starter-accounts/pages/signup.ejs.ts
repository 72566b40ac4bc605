import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { email, name, newPassword, returnTo, TAKEN } from '../accounts/fields.ts'
import { loggedOut } from '../accounts/guard.ts'
import { signups } from '../accounts/limits.ts'
import { createUser } from '../accounts/users.ts'
import { explainDuplicate } from '../db/unique.ts'

const signup = v.form({ name, email, password: newPassword })

export default definePage({
  middleware: loggedOut,
  query: returnTo,
  load: ({ query }) => ({ next: query.next }),
  actions: {
    default: action(signup, async ({ data, fail, query, request, reply }) => {
      const tooMany = await signups.count(reply, data.email)
      if (tooMany) return fail(tooMany)
      try {
        await request.session.login(await createUser(data))
      } catch (error) {
        return fail(explainDuplicate(error, TAKEN))
      }
      request.session.flash('notice', `Welcome, ${data.name}.`)
      return redirect(localUrl(query.next, '/tasks'))
    }),
  },
})
