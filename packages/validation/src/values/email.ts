import { domainToUnicode } from 'node:url'

/** The URL parser would cut a name at `/`, and rewrite one that looks like an IP address, so it gets only these. */
const NAME = /^[a-z\d.\P{ASCII}-]{1,253}$/u
const INTERNATIONAL = /\P{ASCII}|xn--/u

/** Chromium's email input replaces the four deviation characters of UTS 46, and the server cannot tell that it has. */
function mapDeviations(domain: string): string {
  return domain
    .replaceAll('ß', 'ss')
    .replaceAll('ς', 'σ')
    .replace(/\u200c|\u200d/g, '')
}

/**
 * Gives the one spelling of an email address by which to store it and look it up: trimmed, in lower case, and with its
 * domain in Unicode. Browsers differ in that: `<input type="email">` may send `müller.de` as `xn--mller-kva.de`,
 * and `straße.de` as `strasse.de`. So in the domain, `ß` becomes `ss`, `ς` becomes `σ`, and zero-width joiners are dropped.
 *
 * @example
 * normalizeEmail('Jo@xn--mller-kva.de') // 'jo@müller.de'
 */
export function normalizeEmail(address: string): string {
  const text = address.trim()
  const at = text.lastIndexOf('@') + 1
  const domain = text.slice(at).toLowerCase()
  const isInternational = at > 0 && INTERNATIONAL.test(domain) && NAME.test(domain)
  // Punycode may hide such characters, so they are mapped again once it is decoded.
  const unicode = isInternational && mapDeviations(domainToUnicode(mapDeviations(domain))).normalize()
  return text.slice(0, at).toLowerCase().normalize() + (unicode || domain)
}
