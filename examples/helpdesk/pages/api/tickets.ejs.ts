import { definePage, json } from '@pagewright/pages'
import { search } from '../tickets/_shared.ts'

export default definePage({
  query: search,
  async load({ request: { container }, query }) {
    const user = await container.get('visitor')
    return user ? container.get('tickets').search(user, query) : json({ message: 'Log in first.' }, 401)
  },
})
