import type { FastifyReply } from 'fastify'
import type { Html } from '../render/template.ts'

/** Gives the reply the type of a page, unless the app has chosen one. */
export function asPage(reply: FastifyReply, html: string, contentType: string): string {
  if (!reply.hasHeader('content-type')) reply.type(contentType)
  return html
}

/** Sends a page as soon as there is one: for most pages, before this returns. */
export function sendPage(reply: FastifyReply, html: Html): void {
  if (typeof html === 'string') {
    reply.send(html)
    if (!reply.sent) ignoreEmptySend(reply)
    return
  }

  const stopIgnoring = ignoreEmptySend(reply)
  html
    .then((text) => void reply.send(text))
    .catch((error) => {
      // An error handler may end without a value too. Unless the route's handler is async, and so
      // still has its own empty send to make, one that comes after this turn is meant.
      setImmediate(() => {
        if (reply.routeOptions.handler?.constructor.name !== 'AsyncFunction') stopIgnoring()
        reply.send(error)
      })
    })
}

/**
 * When an async handler ends without a value and the response has not left yet, Fastify calls
 * `reply.send(undefined)`. After `reply.view()` that would cut off the page, so this drops that one call.
 */
function ignoreEmptySend(reply: FastifyReply): () => void {
  const { send, then } = reply
  const restore = () => void Object.assign(reply, { send, then })

  const sendUnlessEmpty: typeof send = (...args) => {
    if (args.length !== 1 || args[0] !== undefined) return send.apply(reply, args)
    restore()
    return reply
  }
  const restoreAndWait: typeof then = (...args) => {
    restore()
    then.apply(reply, args)
  }
  reply.send = sendUnlessEmpty
  // biome-ignore lint/suspicious/noThenProperty: a handler that returns or awaits the reply makes no such call
  reply.then = restoreAndWait
  return restore
}
