import { action, definePage, redirect } from '@pagewright/pages'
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

const eventSchema = ({ container }: FastifyInstance, request: FastifyRequest<{ Params: { id?: number } }>) =>
  z.object({
    title: text(80),
    titleDe: text(80).nullable(),
    slug: slug.refine((value) => container.get('events').isSlugFree(value, request.params.id), 'edit.slugTaken'),
    starts: z.date().meta({ timeZone: TIME_ZONE }),
    doors: z.iso.time().nullable(),
    description: text(2000),
    descriptionDe: text(2000).nullable(),
    poster: image.optional(),
    removePoster: z.boolean(),
    tickets: z.array(ticket).min(1, 'edit.noTickets').max(6),
  })

export default definePage({
  params: { id: 'int?' },
  route: { config: { rateLimit } },
  load: ({ request, params }) => ({ event: params.id === undefined ? null : getEvent(request, params.id) }),
  actions: {
    default: action(eventSchema, async ({ data, fail, params, request, url }) => {
      const stored = params.id === undefined ? undefined : getEvent(request, params.id)
      // An event that is over can still be corrected.
      if (data.starts <= new Date() && data.starts.getTime() !== stored?.starts.getTime())
        return fail({ starts: 'edit.past' })
      const conflicts = await request.container.get('editor').save(data, params.id)
      if (conflicts) return fail(conflicts)
      request.session.flash('notice', request.t('edit.saved', { title: data.title }))
      return redirect(url('organiser'))
    }),
  },
})
