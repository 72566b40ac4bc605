import { definePage, notFound } from '@pagewright/pages'
import { mediaTypeOf } from '@pagewright/validation'
import { ticketOf } from '../_shared.ts'

export default definePage({
  params: { id: 'int' },
  async load({ request, reply, params }) {
    const { id } = await ticketOf(request, params.id)
    const image = (await request.container.get('tickets').imageOf(id)) ?? notFound()
    reply.type(await mediaTypeOf(new Blob([image])))
    return image
  },
})
