import { definePage, sse } from '@pagewright/pages'
import { getEventBySlug } from '../../_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load({ request, reply, params }) {
    const { container } = request
    const { id } = getEventBySlug(request, params.slug)
    // Each event is the whole state, so a browser that connects again has missed nothing.
    return sse(async function* (signal) {
      for await (const _ of container.get('changes').watch(id, signal)) {
        const event = container.get('events').find(id)
        if (event) yield { event: 'seats', data: reply.viewAsync('seats-left', { event }) }
      }
    })
  },
})
