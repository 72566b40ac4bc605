import { definePage, notFound } from '@pagewright/pages'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load({ request, params }) {
    const { id } = getEventBySlug(request, params.slug)
    const { type, bytes } = request.container.get('events').findPoster(id) ?? notFound()
    return new Response(bytes, { headers: { 'content-type': type } })
  },
})
