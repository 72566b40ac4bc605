import { notFound } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyRequest } from 'fastify'
import { page } from '../../fields.ts'
import { member } from '../../guards.ts'
import { STATUSES } from '../../services/tickets.ts'

export const search = v.form({
  q: v.text(v.stringLength({ max: 200 })).optional(),
  status: v.choice(STATUSES).optional(),
  page,
})

/** Someone else's ticket is a 404, like one that does not exist. */
export async function ticketOf(request: FastifyRequest, id: number) {
  return (await request.container.get('tickets').find(member.get(request).me, id)) ?? notFound()
}
