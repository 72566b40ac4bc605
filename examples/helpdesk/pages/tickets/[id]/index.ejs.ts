import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import type { FastifyRequest } from 'fastify'
import { member } from '../../../guards.ts'
import type { Status } from '../../../services/tickets.ts'
import { ticketOf } from '../_shared.ts'

const comment = v.form({ text: v.text(v.stringLength({ max: 5000 })) })

async function setStatus(request: FastifyRequest, id: number, status: Status): Promise<Response> {
  await request.container.get('tickets').setStatus((await ticketOf(request, id)).id, status)
  request.session.flash('notice', `The ticket is ${status}.`)
  return redirect(`/tickets/${id}`)
}

export default definePage({
  params: { id: 'int' },

  async load({ request, params }) {
    const ticket = await ticketOf(request, params.id)
    return { ticket, comments: await request.container.get('tickets').comments(ticket.id) }
  },

  actions: {
    default: action(
      comment,
      async ({ data, params, request }) => {
        const { container } = request
        const [user, ticket] = [member.get(request).me, await ticketOf(request, params.id)]
        const readers = await container.get('users').readersOf(ticket, user)
        const emails = await container.get('mailer').writeAnswers(readers, ticket, user, data.text)
        await container.get('tickets').comment(ticket.id, user, data.text, emails)
      },
      { fragment: 'ticket' },
    ),
    close: action(({ request, params }) => setStatus(request, params.id, 'closed'), { fragment: 'ticket' }),
    reopen: action(({ request, params }) => setStatus(request, params.id, 'open'), { fragment: 'ticket' }),
  },
})
