import { guard, redirect } from '@pagewright/pages'

export default guard(({ request, url }) => {
  if (!request.session.has('userId')) return redirect(url('login', { next: request.originalUrl }))
})
