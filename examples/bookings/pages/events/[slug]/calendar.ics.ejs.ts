import { definePage } from '@pagewright/pages'
import { getOrigin } from '../../../site.ts'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load({ request, params }) {
    const event = getEventBySlug(request, params.slug)
    return { event, origin: getOrigin(request) }
  },
})
