import { isIPv4 } from 'node:net'
import { domainToASCII } from 'node:url'
import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { expectSync } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { flag, func, oneOrMore, text } from '../../options/option.ts'
import { MAX_NAME } from './domain-name.ts'
import { insideBrackets, isFuture, isV6 } from './ip.ts'

/** RFC 3986, appendix B: it splits any string, and the parts are checked afterwards. */
const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s
/** Characters that no part may contain. Visible non-ASCII characters are allowed, as in an IRI (RFC 3987). */
const FORBIDDEN = /[\p{C}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})/u
const NEEDS_HOST = new Set(['http', 'https', 'ftp', 'ws', 'wss'])
/** Private names such as `localhost` and `my_service` are hosts too, so the ending is not looked up. */
const LABEL = /^(?!-)[\w-]{1,63}(?<!-)$/

export interface ParsedUri {
  readonly scheme: string | undefined
  readonly host: string | undefined
}

function parseHost(authority: string): string | undefined {
  const [, host, port] = /^(?:[^@[\]]*@)?(\[[^\]]*\]|[^:@[\]]*)(?::(\d*))?$/.exec(authority) ?? []
  if (host === undefined || Number(port) > 65_535) return undefined
  const literal = insideBrackets(host)
  return literal === undefined || isV6(literal) || isFuture(literal) ? host : undefined
}

/** Whether a browser could reach this host. RFC 3986 also allows commas and the like, for schemes with other kinds of names. */
function isWebHost(host: string): boolean {
  if (insideBrackets(host) !== undefined) return true
  // Converting takes more than linear time. One character of a name may be written as four escapes.
  const name = host.length > MAX_NAME * 12 ? '' : domainToASCII(host).replace(/\.$/, '')
  // A mistyped address such as 1.2.3 is converted to another one.
  if (isIPv4(name)) return name === host
  return name.length <= MAX_NAME && name.split('.').every((label) => LABEL.test(label))
}

/** Unlike `URL`, this repairs nothing: the text must be right as it stands. */
export function parseUri(uri: string): ParsedUri | undefined {
  if (FORBIDDEN.test(uri)) return undefined
  const [, given, authority, path = '', , fragment] = PARTS.exec(uri) as RegExpExecArray
  const scheme = given?.toLowerCase()
  if (scheme !== undefined && !/^[a-z][a-z\d+.-]*$/.test(scheme)) return undefined
  if (/[[\]]/.test(path) || fragment?.includes('#')) return undefined
  const host = authority === undefined ? undefined : parseHost(authority)
  if (authority !== undefined && (host === undefined || (host === '' && scheme === undefined))) return undefined
  const needsWebHost = scheme === undefined ? host !== undefined : NEEDS_HOST.has(scheme)
  return needsWebHost && !(host && isWebHost(host)) ? undefined : { scheme, host }
}

/**
 * A URI or a relative reference (RFC 3986). Any scheme passes, even `javascript:`, unless you set `schemes`. With
 * `allowAbsolute` off, `//host/path` is refused as well. A web address needs a host that could exist. `uriHandler` adds
 * a check of your own.
 */
export const uri = defineRule({
  name: 'Uri',
  options: {
    allowAbsolute: flag.or(true),
    allowRelative: flag.or(true),
    schemes: oneOrMore(text),
    uriHandler: func<(uri: string) => boolean>('a function from the text to true or false'),
  },
  messages: { uriInvalid: en.uri, notUri: en.uri, notAbsoluteUri: en.uriAbsolute, notRelativeUri: en.uriRelative },
  create({ allowAbsolute, allowRelative, schemes, uriHandler }, rejectOption) {
    if (!allowAbsolute && !allowRelative) rejectOption('allowAbsolute', 'cannot be off together with "allowRelative"')
    const allowed = schemes === undefined ? undefined : toArray(schemes).map((scheme) => scheme.toLowerCase())
    return {
      constraints: [allowRelative ? { is: 'format', value: 'uri-reference' } : { is: 'url' }],
      test(value) {
        if (typeof value !== 'string' || value === '') return 'uriInvalid'
        const parsed = parseUri(value)
        if (!parsed) return 'notUri'
        if (!allowRelative && parsed.scheme === undefined) return 'notAbsoluteUri'
        if (!allowAbsolute && (parsed.scheme ?? parsed.host) !== undefined) return 'notRelativeUri'
        if (allowed && parsed.scheme !== undefined && !allowed.includes(parsed.scheme)) return 'notUri'
        return uriHandler && !expectSync(uriHandler(value), 'uriHandler() of Uri') ? 'notUri' : undefined
      },
    }
  },
})
