import { isIPv4, isIPv6 } from 'node:net'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag } from '../../options/option.ts'

/** Node also takes a zone, as in `fe80::1%eth0`, which means nothing on another machine. */
export function isV6(text: string): boolean {
  return text.length <= 45 && !text.includes('%') && isIPv6(text)
}

/** IPvFuture of RFC 3986, section 3.2.2. It excludes versions 4 and 6, which have notations of their own. */
export function isFuture(text: string): boolean {
  return /^v(?![46]\.)[0-9a-f]+\.[\w\-.~!$&'()*+,;=:]+$/i.test(text)
}

export function insideBrackets(text: string): string | undefined {
  return text.startsWith('[') && text.endsWith(']') ? text.slice(1, -1) : undefined
}

/** An IP address as RFC 3986 writes it. `literal` allows brackets around IPv6 and IPvFuture. */
export const ip = defineRule({
  name: 'Ip',
  options: { ipv4: flag.or(true), ipv6: flag.or(true), ipvFuture: flag.or(false), literal: flag.or(true) },
  aliases: { allowipv4: 'ipv4', allowipv6: 'ipv6', allowipvfuture: 'ipvFuture', allowliteral: 'literal' },
  messages: { ipInvalid: en.ip, notIpAddress: en.ip },
  create({ ipv4, ipv6, ipvFuture, literal }, rejectOption) {
    if (!ipv4 && !ipv6 && !ipvFuture) rejectOption('ipv4', 'cannot be off together with "ipv6" and "ipvFuture"')
    return {
      test(value) {
        if (typeof value !== 'string' || value === '') return 'ipInvalid'
        const unwrapped = (literal ? insideBrackets(value) : undefined) ?? value
        return (ipv4 && isIPv4(value)) || (ipv6 && isV6(unwrapped)) || (ipvFuture && isFuture(unwrapped))
          ? undefined
          : 'notIpAddress'
      },
    }
  },
})
