import { action, definePage, redirect } from '@pagewright/pages'

export default definePage({
  actions: {
    default: action(async ({ request: { session } }) => {
      await session.destroy()
      session.flash('notice', 'You are logged out.')
      return redirect('/login')
    }),
  },
})
