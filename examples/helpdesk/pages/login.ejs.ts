import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { next } from '../fields.ts'
import { DEMO } from '../services/seed.ts'

const login = v.form({ email: v.text(), password: v.password() })

export default definePage({
  query: v.form({ next }),
  load: () => ({ demo: DEMO }),
  actions: {
    default: action(login, async ({ data, fail, query, request: { container, session } }) => {
      const user = await container.get('users').authenticate(data.email, data.password)
      if (user === undefined) return fail('That email and password do not match.')
      await session.login(user.id)
      return redirect(localUrl(query.next, '/tickets'))
    }),
  },
})
