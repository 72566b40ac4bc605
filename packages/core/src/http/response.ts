/** Tests as Fastify does, which takes a `Response` of any implementation. Naming the class would load Node's HTTP client. */
export function isResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === '[object Response]'
}
