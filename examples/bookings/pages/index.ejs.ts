import { definePage } from '@pagewright/pages'
import { z } from 'zod'

const size = 6

export default definePage({
  query: z.object({ page: z.int().min(1).catch(1) }),
  // A booking or an edit removes it at once. The minute is for an event that starts, and so leaves the programme.
  cache: { maxAge: '1m', tags: ['programme'] },
  load({ request, query }) {
    const events = request.container.get('events')
    const total = events.countUpcoming()
    const page = Math.min(query.page, Math.ceil(total / size) || 1)
    return { events: events.listUpcoming({ limit: size, offset: (page - 1) * size }), paging: { total, size, page } }
  },
})
