import { definePage, notFound } from '@pagewright/pages'
import { getEvent } from '../_shared.ts'

export default definePage({
  params: { token: 'string' },
  load({ request, params }) {
    const booking = request.container.get('bookings').find(params.token) ?? notFound()
    return { booking, event: getEvent(request, booking.eventId) }
  },
})
