import type { FastifyRequest } from 'fastify'
import { getOrigin } from '../site.ts'

export default (request: FastifyRequest) => ({ origin: getOrigin(request), locales: request.server.i18n.locales })
