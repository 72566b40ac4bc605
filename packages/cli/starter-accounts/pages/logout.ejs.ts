import { action, definePage, redirect } from '@pagewright/pages'

export default definePage({
  actions: {
    default: action(async ({ request }) => {
      await request.session.destroy()
      request.session.flash('notice', 'You are logged out.')
      return redirect('/login')
    }),
  },
})
