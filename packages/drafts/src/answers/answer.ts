// The answer to a post, as it is kept for a repeat of that post.
import { type HeaderValues, isResponse } from '@pagewright/core'

/** A longer body is not kept. A repeat is then told that the form has been sent. */
const MAX_BODY = 256 * 1024
/** A browser that has missed the answer asks again at once. Later, a cookie could undo a logout. */
const COOKIES_MS = 60_000

/** They describe one transfer. */
const NOT_KEPT = /^(?:content-(?:length|encoding)|transfer-encoding|connection|keep-alive|date|trailer|server-timing)$/

/** Who has sent a post. */
export interface Sender {
  /** A digest of the user, or else of the session, or else `''`. */
  readonly identity: string
  readonly isLoggedIn: boolean
  /** A digest of the cookies and of the browser's name. */
  readonly browser: string
}

export interface Answer {
  readonly sentAt: number
  /** The sender before the action and after it, which differ if it logs in or starts a session. */
  readonly before: Sender
  readonly after: Sender
  /** `false` if the visitor still has the same form, and may send it again on purpose. */
  readonly isFinal: boolean
  /** Set if it is final only because its connection was lost. Once it has been given again, the form can be sent anew. */
  readonly wasLost?: boolean | undefined
  /** It is missing if the action has run and its answer could not be kept. */
  readonly response?: { readonly status: number; readonly headers: HeaderValues; readonly hasBody: boolean } | undefined
}

/** Picks the headers that are not set for every request. A page's own policy is kept too, because it has the page's nonce. */
export function pickHeaders(sent: HeaderValues, usual: HeaderValues, hasBody: boolean): HeaderValues {
  const picked: HeaderValues = {}
  for (const name in sent) {
    const isOwn = sent[name] !== usual[name] || (hasBody && name.startsWith('content-security-policy'))
    if (isOwn && !NOT_KEPT.test(name)) picked[name] = sent[name]
  }
  return picked
}

/** Gives `undefined` for a body that is too long, or that is a stream of the app's. Call it before the payload is sent. */
export function copyBody(payload: unknown): Buffer | undefined | Promise<Buffer | undefined> {
  if (isResponse(payload)) return payload.bodyUsed ? undefined : readStart(payload.clone().body).catch(() => undefined)
  const body = payload ?? ''
  if (typeof body !== 'string' && !(body instanceof Uint8Array)) return undefined
  return body.length > MAX_BODY ? undefined : Buffer.from(body)
}

async function readStart(stream: ReadableStream<Uint8Array> | null): Promise<Buffer | undefined> {
  const reader = stream?.getReader()
  const chunks: Uint8Array[] = []
  let size = 0
  let isCutOff = false
  function stop(): void {
    isCutOff = true
    reader?.cancel().catch(() => {})
  }
  // The stream may be one that never ends.
  const timer = setTimeout(stop, 1000)
  try {
    for (let chunk = await reader?.read(); chunk?.value && !isCutOff; chunk = await reader?.read()) {
      chunks.push(chunk.value)
      size += chunk.value.length
      if (size > MAX_BODY) stop()
    }
  } finally {
    clearTimeout(timer)
  }
  return isCutOff ? undefined : Buffer.concat(chunks)
}

/** What the sender of a repeat may have of the answer: all of it, all but its cookies, or nothing. */
export function findAccess({ before, after, sentAt }: Answer, sender: Sender): 'all' | 'withoutCookies' | 'none' {
  if (sender.isLoggedIn && sender.identity !== before.identity && sender.identity !== after.identity) return 'none'
  if (sender.browser === before.browser && Date.now() - sentAt < COOKIES_MS) return 'all'
  if (sender.identity === after.identity) return 'withoutCookies'
  return sender.identity === before.identity && !before.isLoggedIn && !after.isLoggedIn ? 'withoutCookies' : 'none'
}
