import { action, definePage, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { getOrder } from './_shared.ts'

export default definePage({
  params: { slug: 'string' },
  load: (context) => ({ order: getOrder(context) }),
  actions: {
    default: action(z.object({ token: z.string() }), (context) => {
      const { data, request, params, url } = context
      const order = getOrder(context)
      if (order.token !== data.token) {
        request.session.flash('warning', request.t('checkout.changed'))
        return redirect(url('checkout/[slug]/review', params))
      }
      const outcome = request.container.get('bookings').book(order)
      if (outcome !== 'booked') {
        request.session.flash('warning', request.t(`checkout.${outcome}`))
        return redirect(url('checkout/[slug]/tickets', params))
      }
      return redirect(url('bookings/[token]', { token: order.token }))
    }),
  },
})
