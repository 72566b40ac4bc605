import { action, definePage, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { text } from '../../../forms/fields.ts'
import { rateLimit } from '../../../forms/rate-limit.ts'
import { getCart } from './_shared.ts'

const customer = z.object({ name: text(80), email: z.email().max(254) })

export default definePage({
  params: { slug: 'string' },
  route: { config: { rateLimit } },
  load: (context) => ({ cart: getCart(context) }),
  actions: {
    default: action(customer, (context) => {
      const { data, request, params, url } = context
      request.container.get('checkout').save({ ...getCart(context), customer: data })
      return redirect(url('checkout/[slug]/review', params))
    }),
  },
})
