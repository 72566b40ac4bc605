import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { email, password, returnTo } from '../accounts/fields.ts'
import { loggedOut } from '../accounts/guard.ts'
import { logins } from '../accounts/limits.ts'
import { authenticate } from '../accounts/users.ts'

const login = v.form({ email, password, remember: v.checkbox() })

export default definePage({
  middleware: loggedOut,
  query: returnTo,
  load: ({ query }) => ({ next: query.next }),
  actions: {
    default: action(login, async ({ data, fail, query, request, reply }) => {
      const tooMany = await logins.count(reply, data.email)
      if (tooMany) return fail(tooMany)
      const userId = await authenticate(data.email, data.password)
      if (userId === undefined) return fail('That email and password do not match.')

      await logins.refund(reply)
      await request.session.login(userId, { remember: data.remember })
      return redirect(localUrl(query.next, '/tasks'))
    }),
  },
})
