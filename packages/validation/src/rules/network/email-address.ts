import dns from 'node:dns/promises'
import { isIP } from 'node:net'
import { domainToASCII } from 'node:url'
import { lazy, toArray, toError } from '@pagewright/core'
import { defineRule, type FactoryOptions, type TestResult } from '../../define/define-rule.ts'
import { expectSync, LookupError } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { flag, Option, oneOf, positive, type ResolvedOptions } from '../../options/option.ts'
import type { InputSource, RunOptions } from '../../validator/check.ts'
import type { Rule } from '../../validator/rule.ts'
import { normalizeEmail } from '../../values/email.ts'
import { topLevelDomains } from './domain-name.ts'
import { createHostCheck, HOST_MESSAGES, HOST_OPTIONS, syncRule } from './hostname.ts'
import { insideBrackets } from './ip.ts'
import { findMailServer, isPublicAddress, type MailResolver, type MailServer, withTimeout } from './mail-server.ts'

const OPTIONS = {
  ...HOST_OPTIONS,
  domain: flag.or(true),
  hostnameValidator: syncRule,
  strict: flag.or(true),
  normalize: flag,
  mx: flag.or(false),
  deep: flag.or(false),
  resolver: new Option<MailResolver>(
    'an object with resolveMx()',
    (value) => typeof (value as MailResolver).resolveMx === 'function',
  ),
  timeout: positive.or(3000),
  onLookupError: oneOf('invalid', 'valid', 'throw').or('invalid'),
}

const MESSAGES = {
  emailAddressInvalid: en.email,
  emailAddressInvalidFormat: en.email,
  emailAddressLengthExceeded: en.emailLength,
  emailAddressInvalidLocalPart: en.emailLocal,
  emailAddressDotAtom: en.emailAtom,
  emailAddressQuotedString: en.emailQuotes,
  emailAddressInvalidHostname: en.emailHost,
  emailAddressInvalidMxRecord: en.emailServer,
  emailAddressInvalidSegment: en.emailPrivate,
  ...HOST_MESSAGES,
}

type Code = keyof typeof MESSAGES
type Options = ResolvedOptions<typeof OPTIONS>

/** The fast path. Nearly every real address matches this, and then only its top-level domain needs checking. */
const PLAIN = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-[a-z\d]+)*\.)+[a-z]+$/
/** No part of an address this short can be over its limit. */
const PLAIN_LENGTH = 64
/** The dot-atom of RFC 5322, with the letters of any script (RFC 6532). */
const ATOM = /^[\p{L}\p{M}\p{N}!#$%&'*+\-/=?^_`{|}~]+$/u
const QUOTED = /^"(?:[ !#-[\]-~\p{L}\p{M}\p{N}]|\\[ -~])*"$/u
/** This limit applies even when `strict` is off, because it is the longest line that mail can have. */
const MAX_LENGTH = 998

function splitAddress(address: string): { localPart: string; hostname: string } {
  const at = address.lastIndexOf('@')
  return { localPart: address.slice(0, Math.max(at, 0)), hostname: address.slice(at + 1) }
}

/**
 * Packs the letters after the last dot into a small integer, which a set finds without a new string to hash. Returns 0
 * if there are more than six.
 */
function packEnding(address: string): number {
  let packed = 0
  for (let index = address.length - 1; address[index] !== '.'; index--) {
    if (index < address.length - 6) return 0
    packed = packed * 32 + address.charCodeAt(index) - 96
  }
  return packed
}

const packedEndings = lazy(() => {
  const short = [...topLevelDomains()].filter((ending) => /^[a-z]{1,6}$/.test(ending))
  return new Set(short.map((ending) => packEnding(`.${ending}`)))
})

/**
 * Removes the brackets and the `IPv6:` prefix from an address literal (RFC 5321). Other hosts are returned unchanged.
 */
function unwrapIpLiteral(hostname: string): string {
  const inside = insideBrackets(hostname)?.replace(/^IPv6:/i, '')
  return inside && isIP(inside) ? inside : hostname
}

function createSyntaxCheck({ domain, strict, hostnameValidator, ...options }: Options) {
  const listHostProblems = createHostCheck(options)
  const endings = toArray(options.allow).includes('dns') && !hostnameValidator ? packedEndings() : new Set()

  function checkInFull(
    address: string,
    context: unknown,
    source: InputSource,
    run: RunOptions | undefined,
  ): TestResult<Code> {
    if (address.length > MAX_LENGTH) return 'emailAddressLengthExceeded'
    if (!address.includes('@')) return 'emailAddressInvalidFormat'
    const tokens = splitAddress(address)
    const { localPart, hostname } = tokens
    const isQuoted = localPart.startsWith('"')
    if (!localPart || !hostname || /[\r\n]/.test(address) || (isQuoted ? hostname : address).includes('..'))
      return 'emailAddressInvalidFormat'
    if (strict && (Buffer.byteLength(localPart) > 64 || address.length > 254)) return 'emailAddressLengthExceeded'

    const codes: Code[] = []
    if (isQuoted ? !QUOTED.test(localPart) : !localPart.split('.').every((atom) => ATOM.test(atom))) {
      codes.push('emailAddressInvalidLocalPart', isQuoted ? 'emailAddressQuotedString' : 'emailAddressDotAtom')
    }
    const inner =
      domain &&
      expectSync(
        hostnameValidator?.parts.check(unwrapIpLiteral(hostname), context, source, run),
        'hostnameValidator of EmailAddress',
      )
    const cause = domain && !hostnameValidator && listHostProblems(unwrapIpLiteral(hostname))?.[0]
    if (inner || cause) codes.push('emailAddressInvalidHostname')
    if (cause) codes.push(cause)
    return codes.length > 0
      ? [...codes.map((code) => ({ code, tokens })), ...(Array.isArray(inner) ? inner : [])]
      : undefined
  }

  return (value: unknown, context: unknown, source: InputSource, run: RunOptions | undefined): TestResult<Code> => {
    if (typeof value !== 'string') return 'emailAddressInvalid'
    const isPlain = value.length <= PLAIN_LENGTH && PLAIN.test(value) && endings.has(packEnding(value))
    return isPlain ? undefined : checkInFull(value, context, source, run)
  }
}

async function checkServer(
  address: string,
  { resolver = dns, deep, timeout, onLookupError }: Options,
): Promise<TestResult<Code>> {
  const tokens = splitAddress(address)
  const host = unwrapIpLiteral(tokens.hostname)
  let server: MailServer
  try {
    if (isIP(host)) server = !deep || isPublicAddress(host) ? 'found' : 'private'
    else server = await withTimeout(findMailServer(resolver, domainToASCII(host), deep), timeout)
  } catch (cause) {
    if (onLookupError === 'throw')
      throw new LookupError('EmailAddress', 'DNS', toError(cause, 'The resolver').message, { cause })
    server = onLookupError === 'valid' ? 'found' : 'none'
  }
  if (server === 'found') return undefined
  return { code: server === 'none' ? 'emailAddressInvalidMxRecord' : 'emailAddressInvalidSegment', tokens }
}

const factory = defineRule({
  name: 'EmailAddress',
  options: OPTIONS,
  positional: ['allow', 'mx'],
  aliases: { useMxCheck: 'mx', useDeepMxCheck: 'deep', useDomainCheck: 'domain', hostname: 'hostnameValidator' },
  messages: MESSAGES,
  tokens: ['localPart', 'hostname'],
  create(options, rejectOption) {
    const { mx, deep, domain, resolver } = options
    if ((mx || deep) && !domain) rejectOption('domain', 'cannot be off when "mx" or "deep" is on')
    if (deep && resolver && !resolver.resolve4 && !resolver.resolve6)
      rejectOption('resolver', 'needs resolve4() and resolve6() when "deep" is on')
    const checkSyntax = createSyntaxCheck(options)
    const constraints = [{ is: 'email' }] as const
    const normalize = options.normalize ? normalizeEmail : undefined
    if (!mx && !deep) return { constraints, normalize, test: checkSyntax }
    return {
      constraints,
      normalize,
      isAsync: true,
      test: (value, context, source, run) =>
        checkSyntax(value, context, source, run) ?? checkServer(value as string, options),
    }
  },
})

type EmailOptions = FactoryOptions<typeof factory>
type LookupOption = 'mx' | 'deep' | 'useMxCheck' | 'useDeepMxCheck'

/**
 * An email address, including quoted and international forms. The domain is checked as by `hostname`, unless `domain`
 * is off. `strict` applies the lengths of RFC 5321. `mx` asks `resolver` for a mail server, and `deep` also requires
 * that server to have a public address; both make the rule async. `onLookupError` is the result when DNS fails or takes
 * over `timeout` milliseconds. With `normalize`, a text field passes the address through `normalizeEmail()`.
 */
export const emailAddress = factory as unknown as {
  (allow: NonNullable<EmailOptions['allow']>, mx?: false): Rule<false>
  (allow: NonNullable<EmailOptions['allow']>, mx: true): Rule<true>
  (options?: EmailOptions & { [K in LookupOption]?: false | undefined }): Rule<false>
  (options: EmailOptions & { [K in LookupOption]: Record<K, true> }[LookupOption]): Rule<true>
  (options: EmailOptions): Rule
}
