import { type HeaderValues, type ReplyHeaders, removeHeader } from './headers.ts'

/**
 * Calls `revise` with the headers just before they leave, and applies the changes that it returns. `undefined` removes
 * a header. No hook is late enough for this: a later hook, a `Response` or code that writes to `reply.raw` can still
 * set headers.
 */
export function reviseHeaders(reply: ReplyHeaders, revise: (headers: HeaderValues) => HeaderValues | undefined): void {
  const { raw } = reply
  const { writeHead } = raw
  function reviseAndWriteHead(...args: unknown[]) {
    if (raw.headersSent) return Reflect.apply(writeHead, raw, args)
    const position = typeof args[1] === 'string' || args[2] ? 2 : 1
    const headers = collectHeaders(raw.getHeaders(), args[position])
    const changes = revise(headers)
    if (changes === undefined) return Reflect.apply(writeHead, raw, args)

    // With every header on the raw response, `reply.getHeader()` tells later hooks what was really sent.
    for (const name of Object.keys(changes)) removeHeader(reply, name)
    for (const [name, value] of Object.entries({ ...headers, ...changes })) {
      if (value !== undefined) raw.setHeader(name, value)
    }
    return Reflect.apply(writeHead, raw, typeof args[1] === 'string' ? args.slice(0, 2) : args.slice(0, 1))
  }
  raw.writeHead = reviseAndWriteHead
}

/** Adds the argument of `writeHead()`, which is an object, a list of pairs, or a flat list of names and values. */
function collectHeaders(headers: HeaderValues, given: unknown): HeaderValues {
  if (!Array.isArray(given)) {
    for (const name in given as HeaderValues) headers[name.toLowerCase()] = (given as HeaderValues)[name]
    return headers
  }
  const list = Array.isArray(given[0]) ? given.flat() : given
  const added: Record<string, string[]> = Object.create(null)
  for (let index = 0; index < list.length; index += 2) {
    const name = String(list[index]).toLowerCase()
    added[name] = (added[name] ?? []).concat(list[index + 1])
  }
  for (const [name, values] of Object.entries(added)) headers[name] = values.length === 1 ? values[0] : values
  return headers
}
