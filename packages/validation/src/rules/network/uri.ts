import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { expectSync } from '../../errors.ts'
import { en } from '../../messages/en.ts'
import { flag, func, oneOrMore, text } from '../../options/option.ts'
import { insideBrackets, isFuture, isV6 } from './ip.ts'

/** RFC 3986, appendix B: it splits any string, and the parts are checked afterwards. */
const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s
/** Characters that no part may contain. Visible non-ASCII characters are allowed, as in an IRI (RFC 3987). */
const FORBIDDEN = /[\p{C}\p{Z}"<>\\^`{|}]|%(?![\da-fA-F]{2})/u
const NEEDS_HOST = new Set(['http', 'https', 'ftp', 'ws', 'wss'])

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

/** Unlike `URL`, this repairs nothing: the text must be right as it stands. */
export function parseUri(uri: string): ParsedUri | undefined {
  if (FORBIDDEN.test(uri)) return undefined
  const [, given, authority, path = '', , fragment] = PARTS.exec(uri) as RegExpExecArray
  const scheme = given?.toLowerCase()
  if (scheme !== undefined && !/^[a-z][a-z\d+.-]*$/.test(scheme)) return undefined
  if (/[[\]]/.test(path) || fragment?.includes('#')) return undefined
  const host = authority === undefined ? undefined : parseHost(authority)
  if (authority !== undefined && (host === undefined || (host === '' && scheme === undefined))) return undefined
  return scheme !== undefined && NEEDS_HOST.has(scheme) && !host ? undefined : { scheme, host }
}

/**
 * A URI or a relative reference (RFC 3986). Any scheme passes, `javascript:` too, unless `schemes` lists them. With
 * `allowAbsolute` off, `//host/path` is refused as well. `uriHandler` is a further check of your own.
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
      schema: { format: allowRelative ? 'uri-reference' : 'uri' },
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
