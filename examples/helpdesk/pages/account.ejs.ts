import { action, definePage, redirect } from '@pagewright/pages'
import { userOf } from '../guards.ts'

export default definePage({
  async load({ request }) {
    const me = await userOf(request)
    return { me, sessions: await request.server.sessions.listUser(me.id) }
  },
  actions: {
    everywhere: action(async ({ request }) => {
      await request.server.sessions.revokeUser((await userOf(request)).id)
      await request.session.destroy()
      request.session.flash('notice', 'You are logged out everywhere.')
      return redirect('/login')
    }),
  },
})
