// The cheapest sessions that there are: an unsigned cookie is the key of a map.
import { user } from '../../../real/data.js'

const users = new Map()

export function logIn(cookies) {
  const id = crypto.randomUUID()
  users.set(id, user)
  cookies.set('session', id, { path: '/' })
  return new Response('Welcome')
}

export const findUser = (id) => users.get(id)
