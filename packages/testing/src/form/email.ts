import tr46 from 'tr46'

const INTERNATIONAL = /^([\w.!#$%&'*+/=?^`{|}~-]+)@(.*\P{ASCII}.*)$/u
const VALID_DOMAIN = /^[a-z\d-]+(\.[a-z\d-]+)*$/
/** Chromium's rules for an email field differ from those for a URL. For example, `ß` becomes `ss`. */
const RULES = { transitionalProcessing: true, checkBidi: true, checkHyphens: true, verifyDNSLength: true }

/** Chromium sends an international domain in Punycode, if that makes the address valid. */
export function toAsciiAddress(address: string): string {
  const [, local, domain] = INTERNATIONAL.exec(address) ?? []
  const ascii = domain && tr46.toASCII(domain, RULES)
  return ascii && VALID_DOMAIN.test(ascii) ? `${local}@${ascii}` : address
}
