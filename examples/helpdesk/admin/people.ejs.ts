import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { member } from '../guards.ts'

export default definePage({
  load: async ({ request }) => ({ people: await request.container.get('users').all() }),
  actions: {
    default: action(v.form({ id: v.integer(), isAgent: v.checkbox() }), async ({ data, fail, request }) => {
      if (data.id === member.get(request).me.id) return fail('You cannot change your own role.')
      await request.container.get('users').setAgent(data.id, data.isAgent)
      request.session.flash('notice', 'The role is changed.')
    }),
  },
})
