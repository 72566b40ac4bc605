import { domainToASCII, domainToUnicode } from 'node:url'
import { lazy, require } from '@pagewright/core'
import type tlds from 'tlds'

export type DomainProblem =
  | 'hostnameInvalidHostname'
  | 'hostnameUndecipherableTld'
  | 'hostnameUnknownTld'
  | 'hostnameDashCharacter'
  | 'hostnameCannotDecodePunycode'
  | 'hostnameInvalidHostnameSchema'

export const topLevelDomains = lazy(() => new Set((require('tlds') as typeof tlds).map((tld) => domainToASCII(tld))))

export const MAX_NAME = 253
const MAX_LABEL = 63
/** Letters, marks and digits, and the joiners and punctuation that IDNA2008 allows in context. No symbols or emoji. */
const INTERNATIONAL = /^(?:[\p{L}\p{M}\p{Nd}\-·・͵׳״]|\u200c|\u200d)+$/u

/**
 * The label in ASCII, or `''` if it is invalid. `.com` is added so that a label of digits is not read as an IP address.
 */
function toAsciiLabel(label: string): string {
  if (/^[ -~]*$/.test(label)) return label.toLowerCase()
  return INTERNATIONAL.test(label) ? domainToASCII(`${label}.com`).slice(0, -4) : ''
}

function isPunycode(label: string): boolean {
  const decoded = domainToUnicode(label)
  return decoded !== label && INTERNATIONAL.test(decoded) && domainToASCII(decoded) === label
}

/**
 * Returns why `name` is not a domain name, or `undefined`. International names follow UTS 46 under every top-level
 * domain.
 */
export function findDomainProblem(
  name: string,
  { idn, tld }: { idn: boolean; tld: boolean },
): DomainProblem | undefined {
  if (name.length > MAX_NAME || !name.includes('.') || name.includes('@')) return 'hostnameInvalidHostname'
  const labels = name.split('.')
  const ascii = labels.map(toAsciiLabel)

  const ending = ascii.at(-1) as string
  if (ending.length < 2) return 'hostnameUndecipherableTld'
  if (tld ? !topLevelDomains().has(ending) : /^\d+$/.test(ending)) return 'hostnameUnknownTld'

  for (const [index, label] of labels.entries()) {
    const encoded = ascii[index] as string
    const isSubdomain = index < labels.length - 2
    if (label === '') return 'hostnameInvalidHostname'
    if (/^xn--/i.test(label)) {
      if (!isPunycode(label.toLowerCase())) return 'hostnameCannotDecodePunycode'
    } else if (/^-|-$/.test(label) || (!isSubdomain && label.startsWith('--', 2))) return 'hostnameDashCharacter'
    // Subdomains such as _dmarc have underscores, but a registered domain cannot.
    const isWellFormed = (isSubdomain ? /^[\w-]+$/ : /^[a-z\d-]+$/).test(encoded) && encoded.length <= MAX_LABEL
    if (!isWellFormed || (!idn && encoded !== label.toLowerCase())) return 'hostnameInvalidHostnameSchema'
  }
  return ascii.join('.').length > MAX_NAME ? 'hostnameInvalidHostname' : undefined
}
