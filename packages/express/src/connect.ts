import type { IncomingMessage, ServerResponse } from 'node:http'

export type Done = (error?: unknown) => void

/** Middleware in the style of Express and Connect. */
export type ConnectMiddleware<Request = IncomingMessage, Response = ServerResponse> = (
  request: Request,
  response: Response,
  next: Done,
) => unknown
