import { ABORT, IS_STREAMING, type NodeResponse } from './contracts/stream.ts'

/** Asks whatever would collect a response before passing it on not to: nginx, and `@fastify/compress`. */
export function markAsStreaming(response: NodeResponse): void {
  response[IS_STREAMING] = true
  response.req.headers['x-no-compression'] ??= '1'
  if (!response.headersSent) response.setHeader('x-accel-buffering', 'no')
}

/** Makes Express's `compression` send what a stream has just been given. */
export function flushSoon(response: NodeResponse): void {
  if (response.flush) setImmediate(() => response.flush?.())
}

/** It aborts when the visitor leaves before the response has ended. */
export function getAbortController(response: NodeResponse): AbortController {
  if (response[ABORT] === undefined) {
    const controller = new AbortController()
    const abortIfCut = () => void (response.writableEnded || controller.abort())
    // An HTTP/2 response has no `destroyed` of its own.
    const { stream = response } = response as { stream?: { destroyed: boolean } }
    if (stream.destroyed) abortIfCut()
    else response.once('close', abortIfCut)
    response[ABORT] = controller
  }
  return response[ABORT]
}

/** Whether the response has been cut off, and something was listening for that. */
export function isAborted(response: NodeResponse): boolean {
  return response[ABORT]?.signal.aborted === true
}
