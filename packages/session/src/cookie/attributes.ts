import { OptionError } from '../errors.ts'
import { quote } from '../input/invalid-value.ts'
import { assertKnownOptions } from '../input/known-options.ts'

export interface CookieOptions {
  /** Default: `'session'`. */
  name?: string
  /** Default: `'/'`. */
  path?: string
  domain?: string
  /** Default: `true`. */
  httpOnly?: boolean
  /** Default: `'lax'`. */
  sameSite?: 'lax' | 'strict' | 'none'
  /** Default: `'auto'`, which is `Secure` on HTTPS. */
  secure?: boolean | 'auto'
  partitioned?: boolean
  /** With `false`, the browser drops the cookie when it closes, unless `setMaxAge()` was called. Default: `true`. */
  persistent?: boolean
}

export type CookieAttributes = Omit<CookieOptions, 'name' | 'persistent'>

const isBoolean = (value: unknown) => typeof value === 'boolean'
const matches = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value)

const RULES: Record<keyof CookieOptions, readonly [(value: unknown) => boolean, string]> = {
  name: [matches(/^[\w!#$%&'*+.^`|~-]{1,128}$/), 'a cookie name, without spaces or separators'],
  path: [matches(/^\/[!-:=-~]*$/), 'a URL path that starts with "/"'],
  domain: [matches(/^\.?[a-z\d-]+(\.[a-z\d-]+)*$/i), 'a host name in ASCII, without a scheme or a port'],
  httpOnly: [isBoolean, 'true or false'],
  sameSite: [matches(/^(lax|strict|none)$/i), "'lax', 'strict' or 'none'"],
  secure: [(value) => isBoolean(value) || value === 'auto', "true, false or 'auto'"],
  partitioned: [isBoolean, 'true or false'],
  persistent: [isBoolean, 'true or false'],
}

/**
 * A short code for the options that a new cookie can change. With another path, domain or partition, the browser would
 * keep the old cookie beside the new one.
 */
export function summarizeCookie({ sameSite, httpOnly, secure }: CookieAttributes, persistent: boolean): string {
  return [sameSite, httpOnly, secure, persistent].map((value) => String(value)[0]?.toLowerCase()).join('')
}

/** Validates the cookie options. It throws at startup for combinations that a browser would silently drop. */
export function resolveCookieOptions(options: CookieOptions) {
  assertKnownOptions(options, Object.keys(RULES), 'cookie.')
  for (const [option, [accepts, wanted]] of Object.entries(RULES)) {
    const value = options[option as keyof CookieOptions]
    if (value !== undefined && !accepts(value)) {
      throw new OptionError(`cookie.${option}`, `must be ${wanted}, not ${quote(value)}.`)
    }
  }

  const { name = 'session', path = '/', httpOnly = true, sameSite = 'lax', secure = 'auto' } = options
  const { domain, partitioned, persistent = true } = options
  const needsSecure = /^__(host|http|secure)-/i.test(name) || /none/i.test(sameSite) || partitioned
  if (needsSecure && secure === false) {
    const cases = "a __Host-, __Http- or __Secure- name, sameSite: 'none' or partitioned"
    throw new OptionError('cookie.secure', `cannot be false with ${cases}: browsers would drop the cookie.`)
  }
  if (/^__(host-)?http-/i.test(name) && !httpOnly) {
    const cases = 'a __Http- or __Host-Http- name'
    throw new OptionError('cookie.httpOnly', `cannot be false with ${cases}: browsers would drop the cookie.`)
  }
  if (/^__host-/i.test(name) && (domain !== undefined || path !== '/')) {
    throw new OptionError(
      'cookie.name',
      'starts with __Host-, so the cookie can have no domain, and only the path "/".',
    )
  }
  const attributes: CookieAttributes = { path, domain, httpOnly, sameSite, partitioned, secure: needsSecure || secure }
  return { name, persistent, attributes }
}
