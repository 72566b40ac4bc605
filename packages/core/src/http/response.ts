/**
 * Uses the same check as Fastify, which accepts any implementation of `Response`. `instanceof Response` would also make
 * Node load its HTTP client.
 */
export function isResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === '[object Response]'
}
