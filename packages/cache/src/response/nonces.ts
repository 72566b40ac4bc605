// Where a response has its CSP nonces. A stored page gets each visitor's nonce from the place where its own render had one.
import type { FastifyReply } from 'fastify'

/** Reads the nonce that a response has in one place. */
export type NonceReader = (reply: FastifyReply) => unknown

type Holder = { cspNonce?: unknown; locals?: { cspNonce?: unknown } | null }

const POLICY_HEADERS = ['content-security-policy', 'content-security-policy-report-only']
const IN_POLICY = /(?<='nonce-)[^']+/g
/** What CSP allows in a nonce. None of it needs escaping. */
const NONCE = /^[\w+/=-]+$/

const pick = (nonce: unknown, kind: string) => (typeof nonce === 'string' ? nonce : Object(nonce)[kind])

const READERS: readonly NonceReader[] = ['script', 'style'].flatMap((kind): NonceReader[] => [
  (reply) => pick((reply as Holder).cspNonce, kind),
  (reply) => pick((reply as Holder).locals?.cspNonce, kind),
])

export function isNonce(value: unknown): value is string {
  return typeof value === 'string' && NONCE.test(value)
}

/** Each nonce of a response, with the way to read its counterpart from another. */
export function findNonces(reply: FastifyReply): Map<string, NonceReader> {
  const inPolicies = POLICY_HEADERS.flatMap((header) =>
    listInPolicy(reply, header).map((_, index) => readFromPolicy.bind(undefined, header, index)),
  )
  const nonces = new Map<string, NonceReader>()
  for (const read of [...READERS, ...inPolicies]) {
    const nonce = read(reply)
    if (typeof nonce === 'string' && nonce !== '' && !nonces.has(nonce)) nonces.set(nonce, read)
  }
  return nonces
}

function listInPolicy(reply: FastifyReply, header: string): string[] {
  return String(reply.getHeader(header)).match(IN_POLICY) ?? []
}

function readFromPolicy(header: string, index: number, reply: FastifyReply): string | undefined {
  return listInPolicy(reply, header)[index]
}
