import { definePage, redirect } from '@pagewright/pages'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  // By id, because an edit may change the slug.
  cache: { maxAge: '1m', tags: ({ request, params }) => [`event:${getEventBySlug(request, params.slug).id}`] },
  load({ request, params, url }) {
    const event = getEventBySlug(request, params.slug)
    return event.slug === params.slug ? { event } : redirect(url('events/[slug]', { slug: event.slug }))
  },
})
