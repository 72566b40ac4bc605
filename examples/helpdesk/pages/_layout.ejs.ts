import type { FastifyRequest } from 'fastify'

const MENUS = {
  guest: { login: 'Log in', signup: 'Sign up' },
  customer: { tickets: 'Tickets', account: 'Account' },
  agent: { tickets: 'Tickets', admin: 'Admin', account: 'Account' },
}

export default async (request: FastifyRequest) => {
  const user = await request.container.get('visitor')
  return { user, menu: Object.entries(user ? MENUS[user.isAgent ? 'agent' : 'customer'] : MENUS.guest) }
}
