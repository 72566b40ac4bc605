import {
  findPromisesInData,
  ignoreRejection,
  isResponse,
  isThenable,
  type MaybePromise,
  toWellFormed,
} from '@pagewright/core'
import { ForbiddenError, NotFoundError, RedirectError } from '../errors.ts'
import { findMark, MADE } from './marks.ts'

const REDIRECTS = [301, 302, 303, 307, 308] as const

/** Ends the request with the 404 page. It throws, so it can be used as `value ?? notFound()`. */
export function notFound(message = 'Not Found'): never {
  throw new NotFoundError(message)
}

/** Ends the request with 403 and the error page, which gets the message. It throws, as `notFound()` does. */
export function forbidden(message = 'Forbidden'): never {
  throw new ForbiddenError(message)
}

/**
 * Creates a redirect, which can be returned or thrown. With the default status, 303, the browser follows it with GET.
 */
export function redirect(location: string | URL, status: (typeof REDIRECTS)[number] = 303): Response {
  if (!REDIRECTS.includes(status)) throw new RedirectError(`redirect() takes 301, 302, 303, 307 or 308, not ${status}.`)
  // A header cannot contain line breaks or non-ASCII characters. Existing percent-encoding is left unchanged.
  const encoded = toWellFormed(String(location)).replace(/[^!-~]|\\/gu, encodeURIComponent)
  const error = checkRedirect(encoded)
  if (error) throw error
  return new Response(null, { status, headers: { location: encoded } })
}

/**
 * Returns an error for a URL that can run code, such as `javascript:`. Browsers ignore such a redirect, but htmx would
 * run it.
 */
export function checkRedirect(location: string): Error | undefined {
  const protocol = URL.canParse(location) && new URL(location).protocol
  if (protocol !== 'javascript:' && protocol !== 'data:' && protocol !== 'vbscript:') return undefined
  return new RedirectError(`A redirect cannot lead to a "${protocol}" URL. Check a location that came from a visitor.`)
}

/** A JSON response. The second argument is a status, or the options of a `Response`. */
export function json(data: unknown, init: number | ResponseInit = {}): Response {
  const options = typeof init === 'number' ? { status: init } : init
  const headers = new Headers(options.headers)
  if (!headers.has('content-type')) headers.set('content-type', 'application/json; charset=utf-8')
  const text = JSON.stringify(data) ?? 'null'
  // A promise in the data is written as `{}`, and nothing would handle its rejection.
  if (text.includes('{}')) findPromisesInData(data, { add: ignoreRejection })
  return Object.defineProperty(new Response(text, { ...options, headers }), MADE, { value: { json: text } })
}

/**
 * Returns the body of a response created by `json()`, so that it can be sent with a `Content-Length` instead of
 * streamed.
 */
export function getJsonText(response: Response): string | undefined {
  return findMark(response, 'json')
}

/** Calls `step`, and treats a `Response` that it throws as its return value. */
export function catchResponse(step: () => unknown): MaybePromise<unknown> {
  try {
    const result = step()
    return isThenable(result) ? Promise.resolve(result).catch(rethrowUnlessResponse) : result
  } catch (thrown) {
    return rethrowUnlessResponse(thrown)
  }
}

function rethrowUnlessResponse(thrown: unknown): Response {
  if (isResponse(thrown)) return thrown
  throw thrown
}
