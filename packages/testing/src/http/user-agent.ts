import type { IncomingHttpHeaders } from 'node:http'
import { formatList, quote, TestingError } from '../errors.ts'
import type { RequestOptions } from '../types.ts'
import { Cookies } from './cookies.ts'
import { decompress } from './decompress.ts'
import { createHeaders, type Navigation } from './headers.ts'
import { redirectReferrer } from './referrer.ts'

export interface Received {
  url: URL
  status: number
  headers: IncomingHttpHeaders
  bytes: Buffer
}

/** Sends a POST if there is a body, and otherwise a GET. */
export type Transport = (url: URL, headers: Record<string, string>, body?: Buffer) => Promise<Omit<Received, 'url'>>

/** As in the Fetch standard. */
const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

/** Each character of a header is one byte. A browser escapes the bytes beyond ASCII, whatever charset they are in. */
function readLocation({ headers }: Received): string | undefined {
  const escapeByte = (byte: string) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`
  return headers.location?.trim() ? headers.location.replace(/[\x80-\xff]/g, escapeByte) : undefined
}

/** Takes a request through its redirects, with the visitor's cookies. */
export class UserAgent {
  readonly #send: Transport
  readonly #origin: URL
  readonly #headers: RequestOptions['headers']
  readonly #cookies = new Cookies()

  constructor(send: Transport, origin: URL, headers: RequestOptions['headers']) {
    this.#send = send
    this.#origin = origin
    this.#headers = headers
  }

  /** Throws for a URL that is not the app's. */
  resolve(reference: string, base = this.#origin): URL {
    const url = this.#resolveInApp(reference, base)
    if (url) return url
    throw new TestingError(
      'PW_TESTING_ORIGIN',
      `${quote(reference)}, from ${base.href}, is no URL of the app at ${this.#origin.origin}. If the app has another address, give createClient() the option "origin".`,
    )
  }

  #resolveInApp(reference: string | undefined, base: URL): URL | undefined {
    if (typeof reference !== 'string' || !URL.canParse(reference, base.href)) return undefined
    const url = new URL(reference, base)
    url.hash = ''
    return url.origin === this.#origin.origin ? url : undefined
  }

  async navigate(first: Navigation): Promise<Received> {
    const visited: string[] = []
    let request = first
    while (visited.length <= MAX_REDIRECTS) {
      const { url, body } = request
      const headers = createHeaders(request, this.#headers, this.#cookies.read(url))
      const response = { url, ...(await this.#send(url, headers, body?.bytes)) }
      this.#cookies.store(url, response.headers['set-cookie'] ?? [])

      const target = REDIRECTS.includes(response.status) && this.#resolveInApp(readLocation(response), url)
      if (!target) return { ...response, bytes: decompress(response.bytes, response.headers['content-encoding'], url) }
      visited.push(url.pathname + url.search)
      const from = request.from && redirectReferrer(request.from, response.headers['referrer-policy'])
      request = { ...request, from, url: target, body: response.status >= 307 ? body : undefined }
    }
    throw new TestingError(
      'PW_TESTING_REDIRECTS',
      `The app redirected more than ${MAX_REDIRECTS} times, through ${formatList(visited)}. Look for a guard that also covers its own target.`,
    )
  }
}
