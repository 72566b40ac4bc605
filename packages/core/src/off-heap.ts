// A page stays in memory while a template or an `onSend` hook waits, and until the visitor has read it. So that a few long
// pages at once cannot fill V8's heap, they are kept outside it.

/** Node keeps a string that it decodes from a buffer outside the heap from about this length. */
export const OFF_HEAP_LENGTH = 2 ** 20

/** For a long text, returns an equal string outside the heap. It is no Buffer, because `onSend` hooks are promised a string. */
export function moveOffHeap(text: string): string {
  if (typeof text !== 'string' || text.length < OFF_HEAP_LENGTH) return text
  const encoding = /[\u0100-\uffff]/.test(text) ? 'utf16le' : 'latin1'
  return Buffer.from(text, encoding).toString(encoding)
}

/** Node joins the headers to a string body, which copies it back into the heap. So a long page is written as bytes. */
export function sendOffHeap(reply: object | undefined, page: string): string {
  const raw = page?.length >= OFF_HEAP_LENGTH && (reply as { raw?: { end(...args: unknown[]): unknown } })?.raw
  if (!raw) return page
  const { end } = raw
  function endWithBytes(body?: unknown, ...rest: unknown[]): unknown {
    return end.call(raw, typeof body === 'string' && typeof rest[0] !== 'string' ? Buffer.from(body) : body, ...rest)
  }
  raw.end = endWithBytes
  return page
}
