import { setMaxListeners } from 'node:events'
import type { ServerResponse } from 'node:http'
import { findNotes, getNotes } from './contracts/request.ts'
import { type AbortLog, abortHarmlessly, abortNow, hasAborted, makeHarmless } from './harmless-errors.ts'
import { onClose } from './http/close.ts'
import { interceptReply, type PatchableReply } from './http/patch-reply.ts'

/** Node's response. `flush` is added by Express's `compression`. */
export type NodeResponse = ServerResponse & { flush?(): void }

/** What `refuseAnotherResponse` needs of Fastify's reply. */
export interface Sender extends PatchableReply {
  readonly raw: NodeResponse
  readonly log: { error(details: { err: unknown }, message: string): void }
}

const abortingAtEnd = new WeakSet<AbortController>()

/** Asks whatever would collect a response before passing it on not to: nginx, and `@fastify/compress`. */
export function markAsStreaming(response: NodeResponse): void {
  getNotes(response.req).isStreaming = true
  // `@fastify/compress` cannot flush, and skips a response only if its request has this header.
  response.req.headers['x-no-compression'] ??= '1'
  if (!response.headersSent) response.setHeader('x-accel-buffering', 'no')
}

/** Makes Express's `compression` send what a stream has just been given. */
export function flushSoon(response: NodeResponse): void {
  if (response.flush) setImmediate(() => response.flush?.())
}

/**
 * Makes `reply.send()` and `reply.redirect()` throw while a stream is under way, because Fastify would cut the stream off.
 * An error still ends the stream, which is how Fastify's `handlerTimeout` works.
 */
export function refuseAnotherResponse(reply: Sender, createError: () => Error): void {
  const { raw, log } = reply
  let hasFailed = false
  interceptReply(reply, 'send', (args, passOn) => {
    hasFailed ||= args[0] instanceof Error
    if (hasFailed || !raw.headersSent || raw.writableEnded) return passOn(args)
    throw makeHarmless(createError(), (err) => log.error({ err }, 'A second response came during a stream.'))
  })
}

/** A signal that aborts when the visitor leaves before the response has ended. */
export function getAbortSignal(response: NodeResponse, log: AbortLog): AbortSignal {
  return getAbortController(response, log).signal
}

function getAbortController(response: NodeResponse, log: AbortLog): AbortController {
  const notes = getNotes(response.req)
  if (notes.abortController) return notes.abortController
  const controller = new AbortController()
  notes.abortController = controller
  // All the parts of a page share it, and Node 20 would warn of a leak at the eleventh.
  setMaxListeners(0, controller.signal)

  const reason = 'The visitor has left.'
  let isHandedOut = false
  onClose(response, () => {
    if (response.writableEnded) return
    if (isHandedOut) abortHarmlessly(controller, reason, log)
    else abortNow(controller, reason, log)
  })
  isHandedOut = true
  return controller
}

/** Returns that signal only if something has asked for it. */
export function findAbortSignal(response: NodeResponse): AbortSignal | undefined {
  return findNotes(response.req)?.abortController?.signal
}

/** Makes that signal abort also when the response ends normally, to stop work that is left over. */
export function abortWhenClosed(response: NodeResponse, log: AbortLog): void {
  const controller = getAbortController(response, log)
  if (abortingAtEnd.has(controller)) return
  abortingAtEnd.add(controller)
  onClose(response, () => abortHarmlessly(controller, 'The response has ended.', log))
}

/** Whether the response has been cut off, and something was listening for that. */
export function isAborted(response: NodeResponse): boolean {
  return hasAborted(findAbortSignal(response))
}
