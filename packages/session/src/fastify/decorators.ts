import type { Session } from '../session/session.ts'
import type { Sessions } from '../session/sessions.ts'

declare module 'fastify' {
  interface FastifyInstance {
    sessions: Sessions
  }

  interface FastifyRequest {
    readonly session: Session
  }

  interface FastifyContextConfig {
    /** With `false` the route never reads the store. Its session is empty and cannot be changed. */
    session?: boolean
  }
}
