import { definePage } from '@pagewright/pages'
import { member } from '../../guards.ts'
import { search } from './_shared.ts'

export default definePage({
  query: search,
  load: async ({ request, query }) => ({
    query,
    ...(await request.container.get('tickets').search(member.get(request).me, query)),
  }),
})
