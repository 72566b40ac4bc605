import { action, definePage, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { getEventBySlug } from '../../_shared.ts'

const MAX_QUANTITY = 8

const choice = z.object({
  starts: z.int().optional(),
  quantities: z.record(z.string(), z.int().min(0).max(MAX_QUANTITY)),
})

export default definePage({
  params: { slug: 'string' },
  load({ request, params }) {
    const event = getEventBySlug(request, params.slug)
    const cart = request.container.get('checkout').find(event.id)
    const lines = cart && !request.container.get('bookings').find(cart.token) ? cart.lines : []
    const tickets = event.tickets.map((ticket) => {
      const max = Math.min(ticket.left, MAX_QUANTITY)
      const chosen = lines.find(({ ticketId }) => ticketId === ticket.id)?.quantity ?? 0
      return { ...ticket, max, quantity: Math.min(chosen, max) }
    })
    return { tickets }
  },
  actions: {
    default: action(choice, ({ data, fail, request, params, url }) => {
      const event = getEventBySlug(request, params.slug)
      if (!event.isOnSale) return fail('checkout.unavailable')
      const chosen = event.tickets
        .map((ticket) => ({ ...ticket, quantity: data.quantities[ticket.id] ?? 0 }))
        .filter(({ quantity }) => quantity > 0)
      if (chosen.length === 0) return fail('checkout.chooseOne')
      // This only tells the visitor early. The booking itself checks again.
      const short = chosen.find(({ quantity, left }) => quantity > left)
      if (short) return fail({ [`quantities[${short.id}]`]: request.t('checkout.tooFew', { count: short.left }) })

      const checkout = request.container.get('checkout')
      const lines = chosen.map(({ id, name, nameDe, cents, quantity }) => ({
        ticketId: id,
        name,
        nameDe,
        cents,
        quantity,
      }))
      checkout.save({ ...checkout.find(event.id), eventId: event.id, starts: data.starts, lines })
      return redirect(url('checkout/[slug]/details', params))
    }),
  },
})
