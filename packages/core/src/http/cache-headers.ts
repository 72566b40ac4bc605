// What the headers of a response allow caches to do, and how to take a permission back.
import { listProxyHeaders } from './caching.ts'
import type { HeaderValues } from './headers.ts'

/** Matches one directive. A comma inside quotes is not a separator. */
const DIRECTIVE = /(?:[^,"]|"[^"]*")+/g
/**
 * Directives that let a shared cache store the response. `private="name"` is one, because it hides only the named
 * header.
 */
const SHARED_CACHE_DIRECTIVE = /^(?:public$|s-maxage\s*=|private\s*=)/i
const FORBIDS_SHARING = /^(?:private|no-store|0)$/i
/** `!no-store` and `cache-maxage` are of Akamai's `Edge-Control`, and a bare time is of nginx's `X-Accel-Expires`. */
const ALLOWS_SHARING =
  /^(?:public$|!no-store$|(?:(?:s-maxage|max-age|cache-maxage|stale-while-revalidate|stale-if-error)\s*=\s*"?|@)?0*[1-9])/i

/** Whether the headers invite shared caches to store the response. */
export function isPublic(headers: HeaderValues): boolean {
  const allows = (name: string) => hasDirective(headers[name], ALLOWS_SHARING) && !forbidsSharing(headers[name])
  if (listProxyHeaders(headers).some(allows)) return true
  return headers['cache-control'] === undefined ? expiresLater(headers) : allows('cache-control')
}

/** Whether the headers are exactly as the plugin's defaults leave them, as they are on most responses. */
export function isPlainlyPrivate(headers: HeaderValues): boolean {
  const value = headers['cache-control']
  if (value !== 'private' && value !== 'no-store') return false
  return headers.expires === undefined && listProxyHeaders(headers).length === 0
}

/** Returns the changes that forbid shared caching. They keep the app's directives for the browser's own cache. */
export function forbidSharing(headers: HeaderValues): HeaderValues {
  const kept = listDirectives(headers['cache-control']).filter((directive) => !SHARED_CACHE_DIRECTIVE.test(directive))
  if (!kept.some((directive) => /^(?:private|no-store)$/i.test(directive))) kept.unshift('private')
  const changes: HeaderValues = { 'cache-control': kept.join(', ') }
  if (expiresLater(headers)) changes.expires = undefined
  for (const name of listProxyHeaders(headers)) {
    if (!forbidsSharing(headers[name]) || hasDirective(headers[name], ALLOWS_SHARING)) changes[name] = undefined
  }
  return changes
}

/** Returns the changes that keep the response out of the browser's cache too. */
export function forbidStoring(headers: HeaderValues): HeaderValues {
  const keepsBytes = hasDirective(headers['cache-control'], /^no-transform$/i)
  return { ...forbidSharing(headers), 'cache-control': keepsBytes ? 'no-store, no-transform' : 'no-store' }
}

const forbidsSharing = (value: unknown) => hasDirective(value, FORBIDS_SHARING)
const expiresLater = ({ expires }: HeaderValues) => expires !== undefined && Date.parse(String(expires)) > Date.now()
const hasDirective = (value: unknown, pattern: RegExp) => listDirectives(value).some((each) => pattern.test(each))

function listDirectives(value: unknown): string[] {
  return (String(value ?? '').match(DIRECTIVE) ?? []).map((directive) => directive.trim()).filter(Boolean)
}
