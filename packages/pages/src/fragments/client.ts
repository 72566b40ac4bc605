// Who asks a page with `fragment` for only that part, and where they are going to put it.
import type { FastifyRequest } from 'fastify'

export type FragmentClient = 'htmx' | 'turbo'

/** The request headers that `findClient()` reads. */
export const CLIENT_HEADERS = [
  'HX-Request',
  'HX-Boosted',
  'HX-History-Restore-Request',
  'HX-Request-Type',
  'Turbo-Frame',
]

/** Gives `undefined` for a request that wants the whole page. */
export function findClient({ headers }: FastifyRequest): FragmentClient | undefined {
  if (headers['hx-request'] !== 'true') return headers['turbo-frame'] ? 'turbo' : undefined
  const isWhole =
    headers['hx-boosted'] === 'true' ||
    headers['hx-history-restore-request'] === 'true' ||
    headers['hx-request-type'] === 'full'
  return isWhole ? undefined : 'htmx'
}

/** The id of the element that gets the answer, or `''` if it has none. */
export function findTargetId({ headers }: FastifyRequest, client: FragmentClient): string {
  if (client === 'turbo') return String(headers['turbo-frame'])
  const target = String(headers['hx-target'] ?? '')
  // htmx 2 sends the id. htmx 4, which alone sends a type, puts the tag's name before it.
  if (headers['hx-request-type'] === undefined) return headers['hx-target-uri-autoencoded'] ? decode(target) : target
  return decode(/#(.*)/.exec(target)?.[1] ?? '')
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

export const isReading = ({ method }: FastifyRequest) => method === 'GET' || method === 'HEAD'
