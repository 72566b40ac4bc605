// How views, pages, session and the Express adapter deal with a response that is sent while the app's code still runs.
import type { ServerResponse } from 'node:http'

/** Set on Node's response when the app's code will go on running after the headers have been sent. */
export const IS_STREAMING: unique symbol = Symbol.for('pagewright.isStreaming')

/** On a response, its `AbortController`. It also marks the errors that `harmless-errors.ts` keeps from ending the process. */
export const ABORT: unique symbol = Symbol.for('pagewright.abort')

/** Node's response. `flush` is added by Express's `compression`. */
export type NodeResponse = ServerResponse & { [IS_STREAMING]?: true; [ABORT]?: AbortController; flush?(): void }

/** A response to which a page may be streamed. */
export interface StreamTarget {
  readonly raw: NodeResponse
  getHeader(name: string): unknown
}

/** The render option with which the Express adapter offers a `StreamTarget`. The result may then be a stream. */
export const STREAM_TO: unique symbol = Symbol.for('pagewright.streamTo')
