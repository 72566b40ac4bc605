import { action, definePage, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { getOrder } from './_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load: (context) => ({ order: getOrder(context) }),
  actions: {
    default: action(z.object({ token: z.string() }), (context) => {
      const { data, request, params, url } = context
      const bookings = request.container.get('bookings')
      const confirmation = redirect(url('bookings/[token]', { token: data.token }))
      // After a double click or Back, the cart is gone and the booking is there.
      if (bookings.find(data.token)) return confirmation

      const order = getOrder(context)
      if (order.token !== data.token) {
        request.session.flash('warning', request.t('checkout.changed'))
        return redirect(url('checkout/[slug]/review', params))
      }
      const outcome = bookings.book(order)
      if (outcome !== 'booked') {
        request.session.flash('warning', request.t(`checkout.${outcome}`))
        return redirect(url('checkout/[slug]/tickets', params))
      }
      request.container.get('checkout').clear()
      return confirmation
    }),
  },
})
