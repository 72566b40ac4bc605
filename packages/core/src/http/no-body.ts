/** Spread over a request's headers, these keep Fastify from reading a body. */
export const NO_BODY_HEADERS = {
  'content-type': undefined,
  'content-length': undefined,
  'transfer-encoding': undefined,
  'content-encoding': undefined,
}
