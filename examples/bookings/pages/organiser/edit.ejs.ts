import { action, definePage, type PageContext, redirect } from '@pagewright/pages'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { z } from 'zod'
import { image, price, slug, text } from '../../forms/fields.ts'
import { rateLimit } from '../../forms/rate-limit.ts'
import { TIME_ZONE } from '../../site.ts'
import { getEvent } from '../_shared.ts'

const ticket = z.object({
  id: z.int().optional(),
  name: text(40),
  nameDe: text(40).nullable(),
  price,
  seats: z.int().min(1).max(5000),
})

const fields = {
  title: text(80),
  titleDe: text(80).nullable(),
  slug,
  starts: z.date().meta({ timeZone: TIME_ZONE }),
  doors: z.iso.time().nullable(),
  description: text(2000),
  descriptionDe: text(2000).nullable(),
  poster: image.optional(),
  removePoster: z.boolean(),
  tickets: z.array(ticket).min(1, 'edit.noTickets').max(6),
  isSure: z.boolean(),
}

/** It runs for each request, so it builds only the field that needs the request. */
const eventSchema = ({ container }: FastifyInstance, request: FastifyRequest<{ Params: { id?: number } }>) =>
  z.object({
    ...fields,
    slug: slug.refine((value) => container.get('events').isSlugFree(value, request.params.id), 'edit.slugTaken'),
  })

const findEvent = ({ request, params }: Pick<PageContext<{ id?: number }>, 'request' | 'params'>) =>
  params.id === undefined ? null : getEvent(request, params.id)

export default definePage({
  params: { id: 'int?' },
  route: { config: { rateLimit } },
  load: (context) => ({ event: findEvent(context) }),
  actions: {
    default: action(
      eventSchema,
      async ({ data, changes, fail, keep, params, request, url }) => {
        // Only a start that is changed, so that an event that is over can still be corrected.
        if (changes.starts && changes.starts <= new Date()) return fail({ starts: 'edit.past' })

        const sold = findEvent({ request, params })?.tickets.filter(({ sold }) => sold > 0) ?? []
        const removed = sold.filter(({ id }) => !data.tickets.some((row) => row.id === id))
        const isMoved = changes.starts !== undefined && sold.length > 0
        if ((isMoved || removed.length > 0) && !data.isSure) return keep({ question: { isMoved, removed } })

        const conflicts = await request.container.get('editor').save(data, params.id)
        if (conflicts) return fail(conflicts)
        request.session.flash('notice', request.t('edit.saved', { title: data.title }))
        return redirect(url('organiser'))
      },
      { record: findEvent },
    ),
  },
})
