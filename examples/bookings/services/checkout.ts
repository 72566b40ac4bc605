import { randomUUID } from 'node:crypto'
import type { FastifyRequest } from 'fastify'
import type { Customer, Order } from './bookings.ts'

export type Cart = Omit<Order, 'customer'> & { customer?: Customer }

declare module '@pagewright/session' {
  interface SessionData {
    [key: `cart:${number}`]: Cart
    /** From when a session held only one. */
    cart: Cart
  }
}

/** What a visitor has chosen so far, for each event. It holds no seats: only a booking does. */
export class Checkout {
  readonly #session: FastifyRequest['session']

  constructor(request: FastifyRequest) {
    this.#session = request.session
  }

  find(eventId: number): Cart | undefined {
    const cart = this.#session.get(`cart:${eventId}`) ?? this.#session.get('cart')
    return cart?.eventId === eventId ? cart : undefined
  }

  /** Each change gets a new token, so that a review page from before it cannot confirm what it did not show. */
  save(cart: Omit<Cart, 'token'>): void {
    this.#session.set(`cart:${cart.eventId}`, { ...cart, token: randomUUID() })
  }
}
