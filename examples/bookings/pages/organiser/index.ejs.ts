import type { FastifyRequest } from 'fastify'

export default (request: FastifyRequest) => ({ events: request.container.get('events').listAll() })
