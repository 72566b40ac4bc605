import { definePage } from '@pagewright/pages'
import { userOf } from '../../guards.ts'
import { PER_PAGE } from '../../services/tickets.ts'
import { search } from './_shared.ts'

export default definePage({
  query: search,
  load: async ({ request, query }) => ({
    query,
    size: PER_PAGE,
    ...(await request.container.get('tickets').search(await userOf(request), query)),
  }),
})
