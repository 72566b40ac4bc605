import type { PageInfo } from '@pagewright/core'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { describeValue, OptionError } from '../errors.ts'
import { getService } from './services.ts'

/** Emitted when a request has matched a page, before the page's middleware runs. */
export interface MatchEvent {
  readonly page: PageInfo
  readonly params: Record<string, unknown>
  readonly request: FastifyRequest
  readonly reply: FastifyReply
}

/** A listener is awaited. If it throws, the error is handled like an error in the page. */
export type MatchListener = (event: MatchEvent) => unknown

/** A listener, an object with a `'pages.match'` method, or the name of a service that is one of the two. */
export type Subscriber = MatchListener | { 'pages.match': MatchListener } | string

export function toListener(subscriber: unknown): MatchListener {
  if (typeof subscriber === 'function') return subscriber as MatchListener
  if (typeof subscriber === 'string') {
    return async (event) => toListener(await getService(event.request, subscriber))(event)
  }
  const method = (subscriber as Partial<Record<'pages.match', MatchListener>> | undefined)?.['pages.match']
  if (typeof method === 'function') return method.bind(subscriber)
  const forms = "a function, an object with the method 'pages.match', or the name of a service"
  throw new OptionError('subscribers', `has ${describeValue(subscriber)}. Give ${forms}.`)
}
