// Publishes the steps of a request on `node:diagnostics_channel`.
import { tracingChannel } from 'node:diagnostics_channel'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** The message of the tracing channel `pagewright.pages`. All the events of one step get the same object. */
export interface PageStep {
  readonly step: 'middleware' | 'cache' | 'action' | 'load' | 'record' | 'layout' | 'render'
  /** The name of the middleware, action or layout, or the method of a handler. Otherwise, the name of the page. */
  readonly name: string
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  /** What the step has thrown. */
  error?: unknown
}

export const channel = tracingChannel<unknown, PageStep>('pagewright.pages')

/**
 * Like Node's `tracePromise()`, except that a result which is no promise stays as it is, so that being traced does not
 * change the order in which a page runs. Every step ends with `asyncEnd`, whether it waited or not.
 */
export function traceStep<T>(message: PageStep, run: () => T, onEnd: () => void): T {
  function end(): void {
    onEnd()
    channel.asyncStart.publish(message)
    channel.asyncEnd.publish(message)
  }
  function noteError(error: unknown): void {
    message.error = error
    channel.error.publish(message)
  }
  function fail(error: unknown): void {
    noteError(error)
    end()
  }

  let result: T | undefined
  try {
    return channel.start.runStores(message, () => {
      try {
        result = run()
        return result
      } catch (error) {
        noteError(error)
        throw error
      } finally {
        channel.end.publish(message)
      }
    })
  } finally {
    if (result instanceof Promise) result.then(end, fail)
    else end()
  }
}
