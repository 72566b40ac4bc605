import { type PageContext, redirect } from '@pagewright/pages'
import type { Order } from '../../../services/bookings.ts'
import type { Cart } from '../../../services/checkout.ts'
import { getEventBySlug } from '../../_shared.ts'

type Step = Pick<PageContext<{ slug: string }>, 'request' | 'params' | 'url'>

/** A visitor who has chosen no tickets is sent to do that, and one who has booked them is shown the booking. */
export function getCart({ request, params, url }: Step): Cart {
  const cart = request.container.get('checkout').find(getEventBySlug(request, params.slug).id)
  if (cart === undefined) throw redirect(url('checkout/[slug]/tickets', params))
  const { token } = cart
  if (request.container.get('bookings').find(token)) throw redirect(url('bookings/[token]', { token }))
  return cart
}

/** A visitor who has skipped a step is sent to it. */
export function getOrder(step: Step): Order {
  const { customer, ...cart } = getCart(step)
  if (customer === undefined) throw redirect(step.url('checkout/[slug]/details', step.params))
  return { ...cart, customer }
}
