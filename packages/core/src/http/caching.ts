/** Headers that a CDN or a proxy obeys in place of `Cache-Control`. RFC 9213 names them `<target>-Cache-Control`. */
const PROXY_HEADER = /-cache-control$|^(?:surrogate-control|edge-control|x-accel-expires)$/

export function listProxyHeaders(headers: object): string[] {
  return Object.keys(headers).filter((name) => PROXY_HEADER.test(name))
}
