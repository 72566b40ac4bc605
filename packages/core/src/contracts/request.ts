// What the plugins and the Express adapter note about one request, for each other.
import type { IncomingMessage } from 'node:http'

const NOTES = Symbol.for('pagewright.request')

export interface RequestNotes {
  /** The path that Express has removed from the URL, if it has mounted the app. */
  mountPath: string | undefined
  /** Whether the app's code goes on running after the headers have been sent. */
  isStreaming: boolean
  /** Exists once something has asked for the request's signal. See `getAbortSignal`. */
  abortController: AbortController | undefined
  /** Set by session. Pages calls it before it renders a page again, so that no flash message is lost. */
  onRenderDiscarded: (() => void) | undefined
}

type NotedRequest = IncomingMessage & { [NOTES]?: RequestNotes }

/** For reading. Most requests have no notes, and this creates none. */
export function findNotes(request: IncomingMessage): Readonly<RequestNotes> | undefined {
  return (request as NotedRequest)[NOTES]
}

export function getNotes(request: NotedRequest): RequestNotes {
  request[NOTES] ??= {
    mountPath: undefined,
    isStreaming: false,
    abortController: undefined,
    onRenderDiscarded: undefined,
  }
  return request[NOTES]
}
