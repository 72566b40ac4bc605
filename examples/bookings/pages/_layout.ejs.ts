import type { FastifyRequest } from 'fastify'
import { getOrigin } from '../site.ts'

export default (request: FastifyRequest) => ({
  origin: getOrigin(request),
  isOrganiser: request.session.has('userId'),
})
