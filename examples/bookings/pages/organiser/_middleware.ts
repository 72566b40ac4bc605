import { type Middleware, redirect } from '@pagewright/pages'

const requireLogin: Middleware = (request, _reply, next) => {
  if (request.session.has('userId')) return next()
  return redirect(request.server.pages.url('login', { next: request.originalUrl }, { request }))
}

export default requireLogin
