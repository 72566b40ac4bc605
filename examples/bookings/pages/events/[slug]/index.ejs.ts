import { definePage } from '@pagewright/pages'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load: ({ request, params }) => ({ event: getEventBySlug(request, params.slug) }),
})
