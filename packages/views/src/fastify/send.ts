import { type Body, interceptReply, type MaybePromise } from '@pagewright/core'
import type { FastifyReply } from 'fastify'
import { toRenderError } from '../errors.ts'
import { hasHttpStatus } from '../render/http-status.ts'

/** How long an error handler has to answer, after an empty send that may have been its own. */
const ERROR_HANDLER_WAIT_MS = 1000

/** Sets the content type unless the app has set one, and returns `html`. */
export function withContentType<T extends Body>(reply: FastifyReply, html: T, contentType: string): T {
  if (!reply.hasHeader('content-type')) reply.type(contentType)
  return html
}

/** Sends a page as soon as it is rendered. For a synchronous template, that is before this function returns. */
export function sendPage(reply: FastifyReply, html: MaybePromise<Body>): void {
  if (!(html instanceof Promise)) {
    reply.send(html)
    if (!reply.sent) ignoreEmptySend(reply)
    return
  }

  const stopIgnoring = ignoreEmptySend(reply)
  html
    .then((text) => void reply.send(text))
    .catch((thrown) => {
      const error = hasHttpStatus(thrown) ? thrown : toRenderError(thrown)
      // Wait one turn of the event loop, so that a route handler with nothing else to await has returned.
      setImmediate(() => {
        const mayHaveEnded = reply.routeOptions.handler?.constructor.name !== 'AsyncFunction'
        if (mayHaveEnded && stopIgnoring()) delayEmptySend(reply)
        reply.send(error)
      })
    })
}

/**
 * When an async handler returns nothing and the response has not been sent, Fastify calls `reply.send(undefined)`.
 * After `reply.view()` that would replace the page with an empty response, so this drops that one call. The returned
 * function restores `reply.send`, and returns true if the call had not happened yet.
 */
function ignoreEmptySend(reply: FastifyReply): () => boolean {
  let isExpected = true
  const restoreSend = interceptReply(reply, 'send', (args, passOn) => {
    if (!isEmpty(args)) return passOn(args)
    restore()
    return reply
  })
  // A handler that returns or awaits the reply makes no such call.
  const restoreThen = interceptReply(reply, 'then', (args, passOn) => {
    restore()
    return passOn(args)
  })
  function restore(): boolean {
    const wasExpected = isExpected
    isExpected = false
    restoreSend()
    restoreThen()
    return wasExpected
  }
  return restore
}

function isEmpty(args: unknown[]): boolean {
  return args.length === 1 && args[0] === undefined
}

/**
 * A handler that is not declared async may wrap one that is: `@fastify/websocket` wraps every handler. An empty send
 * can then come from Fastify, when that handler returns, or from an error handler that answers with no body. The two
 * look the same, so the empty send is delayed, and is dropped if a real response follows.
 */
function delayEmptySend(reply: FastifyReply): void {
  const { statusCode } = reply
  let isSameTurn = true
  let isAnswered = false
  let sends = 0
  let timer: NodeJS.Timeout | undefined
  // A nextTick callback that is queued from a microtask runs after all microtasks, and before any timer.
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
  interceptReply(reply, 'send', (args, passOn) => {
    if (isEmpty(args) && !isSameTurn && timer === undefined) {
      timer = setTimeout(sendEmpty, ERROR_HANDLER_WAIT_MS)
      return reply
    }
    // The first send carries the error itself, and an error handler may send another error. Neither is the response.
    isAnswered = ++sends > 1 && !(args[0] instanceof Error)
    clearTimeout(timer)
    return passOn(args)
  })
}
