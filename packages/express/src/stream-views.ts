import type { ServerResponse } from 'node:http'
import { pipeline, type Readable } from 'node:stream'
import type { ConnectMiddleware } from './connect.ts'

/** The key under which the data of a render brings its response to `viewEngine`. Express 4 would drop a symbol. */
export const RESPONSE_KEY = '__pagewrightResponse'

type Callback = (error: unknown, body?: string | Readable) => void

interface ExpressResponse extends ServerResponse {
  readonly req: ServerResponse['req'] & { next(error: unknown): void }
  render(view: string, data?: object | Callback, callback?: Callback): void
  send(body: unknown): void
}

/**
 * Middleware that lets `res.render()` stream a page with deferred parts. Express itself expects a string from an engine.
 *
 * @example
 * expressApp.use(streamViews())
 */
export function streamViews(): ConnectMiddleware {
  return (_request, given, next) => {
    const response = given as ExpressResponse
    const { render } = response
    function renderAndStream(view: string, data?: object | Callback, callback?: Callback): void {
      // An app that passes a callback wants the HTML.
      if (callback || typeof data === 'function') render.call(response, view, data, callback)
      else
        render.call(response, view, { ...data, [RESPONSE_KEY]: response }, (error, body) => send(response, error, body))
    }
    response.render = renderAndStream
    next()
  }
}

function send(response: ExpressResponse, error: unknown, body: string | Readable | undefined): void {
  if (error) response.req.next(error)
  else if (typeof body !== 'object') response.send(body)
  else {
    if (!response.hasHeader('content-type')) response.setHeader('content-type', 'text/html; charset=utf-8')
    // The stream fails only when the visitor leaves, since a part that fails is replaced.
    pipeline(body, response, () => {})
  }
}
