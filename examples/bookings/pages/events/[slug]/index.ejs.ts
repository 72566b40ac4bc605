import { definePage, redirect } from '@pagewright/pages'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load({ request, params, url }) {
    const event = getEventBySlug(request, params.slug)
    return event.slug === params.slug ? { event } : redirect(url('events/[slug]', { slug: event.slug }))
  },
})
