import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { flag, Option, oneOf, oneOrMore, type ResolvedOptions } from '../../options/option.ts'
import { Rule } from '../../validator/rule.ts'
import { findDomainProblem } from './domain-name.ts'
import { ip } from './ip.ts'

export const syncRule = new Option<Rule<false>>(
  'a rule that is not async',
  (value) => value instanceof Rule && !value.isAsync,
)

export const HOST_OPTIONS = {
  allow: oneOrMore(oneOf('dns', 'ip', 'local', 'uri', 'all')).or('dns'),
  idn: flag.or(true),
  tld: flag.or(true),
  ipValidator: syncRule,
}

export const HOST_MESSAGES = {
  hostnameInvalidHostname: en.host,
  hostnameUndecipherableTld: en.hostEnding,
  hostnameUnknownTld: en.hostEnding,
  hostnameDashCharacter: en.hostDash,
  hostnameCannotDecodePunycode: en.hostCharacters,
  hostnameInvalidHostnameSchema: en.hostCharacters,
  hostnameIpAddressNotAllowed: en.hostNoIp,
  hostnameLocalNameNotAllowed: en.hostNoLocal,
  hostnameInvalidLocalName: en.hostName,
  hostnameInvalidUri: en.hostName,
}

type HostCode = keyof typeof HOST_MESSAGES

function isLocalName(name: string): boolean {
  return name.length <= 254 && /^(?:[a-z\d-]{1,63}\.)*[a-z\d-]{1,63}\.?$/i.test(name)
}

/** The `reg-name` of RFC 3986. */
function isUriName(name: string): boolean {
  return name.length <= 254 && /^(?:[\w\-.~!$&'()*+,;=]|%[\da-f]{2})+$/i.test(name) && !name.endsWith('..')
}

/** Creates a function that lists what is wrong with a host, the main cause first. */
export function createHostCheck({
  allow,
  ipValidator = ip(),
  ...naming
}: ResolvedOptions<typeof HOST_OPTIONS>): (name: string) => HostCode[] | undefined {
  const allows = (kind: string) => toArray(allow).some((given) => given === kind || given === 'all')
  const [dns, address, local, uri] = ['dns', 'ip', 'local', 'uri'].map(allows)

  return (name) => {
    if (/^[\d.]+$|:/.test(name) && ipValidator.validate(name).valid)
      return address ? undefined : ['hostnameIpAddressNotAllowed']
    const problem = findDomainProblem(name, naming)
    if ((dns && !problem) || (uri && isUriName(name))) return undefined
    // Digits and dots alone are a mistyped address, not a name.
    const isLocal = isLocalName(name)
    if (local && isLocal && /[a-z]/i.test(name)) return undefined

    const codes: HostCode[] = dns && problem ? [problem] : []
    if (uri) codes.push('hostnameInvalidUri')
    return [...codes, isLocal && !local ? 'hostnameLocalNameNotAllowed' : 'hostnameInvalidLocalName']
  }
}

/**
 * A host of a kind that `allow` lists: a domain name, an IP address, a name on a local network, or any host of a URI.
 * `idn` allows international names, and `tld` requires a top-level domain that exists.
 */
export const hostname = defineRule({
  name: 'Hostname',
  options: HOST_OPTIONS,
  main: 'allow',
  positional: ['allow', 'idn', 'tld', 'ipValidator'],
  aliases: { useIdnCheck: 'idn', useTldCheck: 'tld', ip: 'ipValidator' },
  messages: { hostnameInvalid: en.host, ...HOST_MESSAGES },
  create(options) {
    const listHostProblems = createHostCheck(options)
    return { test: (value) => (typeof value === 'string' ? listHostProblems(value) : 'hostnameInvalid') }
  },
})
