/** Spread these over a request's headers to stop Fastify from reading its body. */
export const NO_BODY_HEADERS = {
  'content-type': undefined,
  'content-length': undefined,
  'transfer-encoding': undefined,
  'content-encoding': undefined,
}
