import { action, definePage, redirect } from '@pagewright/pages'

export default definePage({
  actions: {
    default: action(async ({ request, url }) => {
      await request.session.destroy()
      request.session.flash('notice', request.t('login.loggedOut'))
      return redirect(url('index'))
    }),
  },
})
