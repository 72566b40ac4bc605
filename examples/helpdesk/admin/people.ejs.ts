import { action, definePage, notFound } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { userOf } from '../guards.ts'

export default definePage({
  load: async ({ request }) => ({ people: await request.container.get('users').all() }),
  actions: {
    default: action(v.form({ isAgent: v.checkbox() }), async ({ data, key, request }) => {
      const [users, me] = [request.container.get('users'), await userOf(request)]
      // Nobody can change their own role, so an agent always remains.
      const person = (await users.all()).find(({ id }) => String(id) === key && id !== me.id) ?? notFound()
      await users.setAgent(person.id, data.isAgent)
      request.session.flash('notice', 'The role is changed.')
    }),
  },
})
