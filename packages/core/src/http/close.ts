// Noticing the end of a response, however it comes. Before Node 24, a pipelined response that still waits for its turn
// hears nothing when its connection closes.
import type { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'

/** One connection may carry a thousand pipelined requests, so they share one listener. */
const LISTENERS = Symbol('close listeners')
type Connection = EventEmitter & { destroyed: boolean; [LISTENERS]?: Set<() => void> }
type Http2Message = { stream?: Connection }

/**
 * Calls `listener` when the request's connection has closed, or at once if that has happened. In HTTP/2 that is the
 * request's own stream. Returns a function that stops listening.
 */
export function onDisconnect(request: IncomingMessage, listener: () => void): () => void {
  const connection: Connection | null = (request as Http2Message).stream ?? request.socket
  if (connection?.destroyed) listener()
  if (!connection || connection.destroyed) return doNothing

  if (connection[LISTENERS] === undefined) {
    const created = new Set<() => void>()
    connection[LISTENERS] = created
    connection.once('close', () => {
      for (const each of created) each()
      created.clear()
    })
  }
  const listeners = connection[LISTENERS].add(listener)
  return () => void listeners.delete(listener)
}

/**
 * Calls `listener` when the response has ended or has been cut off, or at once if that has happened. Returns a function
 * that stops listening.
 */
export function onClose(response: ServerResponse, listener: () => void): () => void {
  // An HTTP/2 response has no `destroyed` of its own.
  if (((response as Http2Message).stream ?? response).destroyed) {
    listener()
    return doNothing
  }
  response.once('close', listener)
  closeIfLeftQueued(response)
  return () => void response.off('close', listener)
}

/** If the response is queued behind another, makes it close with its connection, as it does in Node 24. */
export function closeIfLeftQueued(response: ServerResponse): void {
  if (response.socket !== null || response.writableFinished) return
  const stopListening = onDisconnect(response.req, () => {
    if (response.destroyed || response.socket) return
    response.destroy()
    response.emit('close')
  })
  response.once('close', stopListening)
}

function doNothing(): void {}
