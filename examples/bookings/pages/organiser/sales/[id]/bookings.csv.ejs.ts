import { definePage } from '@pagewright/pages'
import { getEvent } from '../../../_shared.ts'

export default definePage({
  params: { id: 'int' },
  load({ request, reply, params }) {
    const { id, slug } = getEvent(request, params.id)
    reply.header('content-disposition', `attachment; filename="${slug}.csv"`)
    return { bookings: request.container.get('bookings').listForEvent(id) }
  },
})
