import { localUrl } from '@pagewright/pages'
import type { FastifyRequest } from 'fastify'

const MENUS = {
  guest: { login: 'Log in', signup: 'Sign up' },
  customer: { tickets: 'Tickets', account: 'Account' },
  agent: { tickets: 'Tickets', admin: 'Admin', account: 'Account' },
}

export default async (request: FastifyRequest<{ Querystring: { next?: unknown } }>) => {
  const user = await request.container.get('visitor')
  // Between logging in and signing up, a guest keeps the page that they came for.
  const next = (!user && localUrl(request.query.next, '')) || undefined
  return { user, next, menu: Object.entries(user ? MENUS[user.isAgent ? 'agent' : 'customer'] : MENUS.guest) }
}
