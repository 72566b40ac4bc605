import { action, definePage, localUrl, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { text } from '../forms/fields.ts'
import { DEMO } from '../services/seed.ts'

const login = z.object({ email: text(254), password: z.string().min(1).meta({ format: 'password' }) })

export default definePage({
  query: z.object({ next: z.string().optional() }),
  route: { config: { rateLimit: { max: 20 } } },
  load: () => ({ demo: DEMO }),
  actions: {
    default: action(login, async ({ data, fail, query, request, url }) => {
      const id = await request.container.get('organisers').authenticate(data.email, data.password)
      if (id === undefined) return fail('login.wrong')
      await request.session.login(id)
      return redirect(localUrl(query.next, url('organiser')))
    }),
  },
})
