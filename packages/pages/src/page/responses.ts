import { isResponse, isThenable, type MaybePromise, toWellFormed } from '@pagewright/core'
import { NotFoundError, RedirectError } from '../errors.ts'

const TEXT = Symbol.for('pagewright.response.text')
const REDIRECTS = [301, 302, 303, 307, 308] as const

/** Ends the request with the 404 page. It throws, so it fits after `??`. */
export function notFound(message = 'Not Found'): never {
  throw new NotFoundError(message)
}

/** A redirect, to return or to throw. After the default, 303, a browser asks with GET. */
export function redirect(location: string | URL, status: (typeof REDIRECTS)[number] = 303): Response {
  if (!REDIRECTS.includes(status)) throw new RedirectError(`redirect() takes 301, 302, 303, 307 or 308, not ${status}.`)
  // A header can hold neither line breaks nor letters beyond ASCII. What is encoded already stays as it is.
  const encoded = toWellFormed(String(location)).replace(/[^!-~]|\\/gu, encodeURIComponent)
  const refusal = checkRedirect(encoded)
  if (refusal) throw refusal
  return new Response(null, { status, headers: { location: encoded } })
}

/** Gives an error for a location that is code. Browsers follow no redirect to one, but htmx would run it. */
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
  return Object.defineProperty(new Response(text, { ...options, headers }), TEXT, { value: text })
}

/** The body of a response from `json()`, which can be sent with its length and without a stream. */
export function getJsonText(response: Response): string | undefined {
  return (response as { [TEXT]?: string })[TEXT]
}

/** The result of a step, for which a thrown `Response` counts as returned. */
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
