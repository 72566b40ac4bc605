import type { FastifyReply } from 'fastify'
import { toRenderError } from '../errors.ts'
import { hasHttpStatus } from '../render/http-status.ts'
import type { Html } from '../render/template.ts'

/** How long an error handler has to answer, after an empty send that may have been its own. */
const ERROR_HANDLER_WAIT_MS = 1000

/** Gives the reply the type of a page, unless the app has chosen one. */
export function withContentType(reply: FastifyReply, html: string, contentType: string): string {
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
    .catch((thrown) => {
      const error = hasHttpStatus(thrown) ? thrown : toRenderError(thrown)
      // By then, a route's handler that had nothing else to wait for has ended.
      setImmediate(() => {
        const mayHaveEnded = reply.routeOptions.handler?.constructor.name !== 'AsyncFunction'
        if (mayHaveEnded && stopIgnoring()) delayEmptySend(reply)
        reply.send(error)
      })
    })
}

/**
 * When an async handler ends without a value and the response has not left yet, Fastify calls
 * `reply.send(undefined)`. After `reply.view()` that would cut off the page, so this drops that one call.
 * The function that it returns ends that, and tells whether the call was still expected.
 */
function ignoreEmptySend(reply: FastifyReply): () => boolean {
  const { send, then } = reply
  let isExpected = true
  function restore(): boolean {
    const wasExpected = isExpected
    isExpected = false
    Object.assign(reply, { send, then })
    return wasExpected
  }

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

/**
 * A handler that does not look async may be a wrapper around one, as `@fastify/websocket` makes of all. Then an empty
 * send is either the end of that handler, or the end of an error handler that answers with no body. Only time tells.
 */
function delayEmptySend(reply: FastifyReply): void {
  const { send, statusCode } = reply
  let isSameTurn = true
  let isAnswered = false
  let sends = 0
  let timer: NodeJS.Timeout | undefined
  // A tick that a microtask asks for comes after all microtasks, and before any timer.
  queueMicrotask(() =>
    process.nextTick(() => {
      isSameTurn = false
    }),
  )

  function sendEmpty(): void {
    if (isAnswered || reply.sent) return
    if (reply.statusCode === statusCode) reply.code(500)
    reply.send()
  }
  const sendUnlessEmpty: typeof send = (...args) => {
    if (args.length === 1 && args[0] === undefined && !isSameTurn && timer === undefined) {
      timer = setTimeout(sendEmpty, ERROR_HANDLER_WAIT_MS)
      return reply
    }
    // The first send is that of the error itself, and an error handler may pass one on.
    isAnswered = ++sends > 1 && !(args[0] instanceof Error)
    clearTimeout(timer)
    return send.apply(reply, args)
  }
  reply.send = sendUnlessEmpty
}
