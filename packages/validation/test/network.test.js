import { domainToASCII } from 'node:url'
import tlds from 'tlds'
import { expect, test } from 'vitest'
import * as v from '../src/index.ts'
import { codesOf, messagesOf, verdicts } from './support.js'

verdicts('emailAddress follows the mail standards', v.emailAddress(), {
  valid: [
    'ada@example.org',
    'ADA@EXAMPLE.ORG',
    "o'neil+x@mail.example.ie",
    '"a..b @c"@example.org',
    '用户@例子.中国',
    `${'a'.repeat(64)}@example.org`,
  ],
  emailAddressInvalidFormat: [
    'ada',
    'ada@',
    'a..b@example.org',
    'ada@example.org\n',
    'a@example.org\r\nBcc: b@example.org',
  ],
  emailAddressInvalidLocalPart: [
    'a b@example.org',
    'a.@example.org',
    'a@b@example.org',
    '"a"b"@example.org',
    'a\u202e@example.org',
  ],
  emailAddressInvalidHostname: [
    'ada@example',
    'ada@example.con',
    'ada@-example.org',
    'ada@[192.0.2.1]',
    'ada@example.org.',
  ],
  emailAddressLengthExceeded: [`${'a'.repeat(65)}@example.org`, `${'ü'.repeat(33)}@example.org`],
  emailAddressInvalid: [['ada@example.org']],
})
verdicts('emailAddress takes addresses and local names by option', v.emailAddress({ allow: ['ip', 'local'] }), {
  valid: ['ada@[192.0.2.1]', 'ada@[IPv6:2001:db8::1]', 'ada@mailhost'],
  emailAddressInvalidHostname: ['ada@[192.0.2.256]'],
})
verdicts('emailAddress refuses a domain name when only addresses are allowed', v.emailAddress({ allow: 'ip' }), {
  emailAddressInvalidHostname: ['ada@example.org'],
})
verdicts('emailAddress can check the local part alone', v.emailAddress({ useDomainCheck: false }), {
  valid: ['ada@no such host'],
  emailAddressInvalidLocalPart: ['a b@x'],
})
verdicts('emailAddress can leave lengths alone', v.emailAddress({ strict: false }), {
  valid: [`${'a'.repeat(65)}@example.org`],
})

test("emailAddress takes messages for the host's codes, or a host rule of your own", () => {
  const reworded = v.emailAddress({ messages: { hostnameUnknownTld: 'No such place as %hostname%.' } })
  expect(messagesOf(reworded.validate('a@example.con'))).toContain('No such place as example.con.')
  const staff = v.emailAddress({ hostnameValidator: v.inArray(['example.org']) })
  expect(staff.validate('a@example.org').valid).toBe(true)
  expect(codesOf(staff.validate('a@example.com'))).toEqual(['emailAddressInvalidHostname', 'notInArray'])
})

verdicts('hostname names the cause', v.hostname(), {
  valid: [
    'example.org',
    '_dmarc.example.org',
    'r3---sn.example.org',
    'straße.de',
    'xn--strae-oqa.de',
    'مثال.مصر',
    '１２３.com',
    `${'a'.repeat(63)}.org`,
  ],
  hostnameInvalidHostname: ['example', 'a..org', `${'a.'.repeat(126)}org`],
  hostnameUnknownTld: ['example.notatld'],
  hostnameUndecipherableTld: ['example.org.'],
  hostnameDashCharacter: ['example-.org', 'ab--cd.org'],
  hostnameCannotDecodePunycode: ['xn--a.org', 'xn--abc-.org'],
  hostnameInvalidHostnameSchema: ['ex ample.org', 'ex%41mple.org', '☃.net', `${'a'.repeat(64)}.org`],
  hostnameIpAddressNotAllowed: ['192.0.2.1', '::1'],
})
verdicts('hostname does not take a mistyped address for a local name', v.hostname('local'), {
  valid: ['printer', 'nas.lan.'],
  hostnameInvalidLocalName: ['192.0.2.256', 'a b'],
})
verdicts(
  'hostname can refuse international names, and skip the list of endings',
  v.hostname({ idn: false, tld: false }),
  {
    valid: ['app.internal'],
    hostnameInvalidHostnameSchema: ['straße.de'],
  },
)

test('an international domain is valid under every real top-level domain', () => {
  const rule = v.hostname()
  expect(tlds.length).toBeGreaterThan(1000)
  expect(tlds.filter((tld) => !rule.validate(`blåbær.${tld}`).valid)).toEqual([])
})

verdicts('ip takes no spelling that readers disagree about', v.ip(), {
  valid: ['192.0.2.1', '2001:DB8::1', '[::1]', '::ffff:192.0.2.1'],
  notIpAddress: ['010.0.0.1', '0x7f.0.0.1', '127.1', '[192.0.2.1]', 'fe80::1%eth0', '192.0.2.1\n', 'v7.x'],
})
verdicts('ip takes only the versions that are on', v.ip({ allowipv4: false, ipvFuture: true, literal: false }), {
  valid: ['v7.x', '::1'],
  notIpAddress: ['192.0.2.1', '[::1]'],
})

verdicts('uri repairs nothing', v.uri(), {
  valid: [
    'https://u:p@example.org:8/a?b[]=c#d',
    'mailto:a@example.org',
    'file:///a',
    '../a',
    '#top',
    'http://[::1]/',
    'https://example.org/größe',
  ],
  notUri: [
    'https://exa mple.org',
    'http://',
    'http:example.org',
    'http://a:99999',
    'http://[x]',
    '/a%2',
    '/\\example.org',
    '1a:b',
    ' /a',
    '/a#b#c',
    '///example.org',
  ],
})
verdicts('uri can be kept to the web', v.uri({ allowRelative: false, schemes: ['http', 'https'] }), {
  valid: ['HTTPS://example.org'],
  notUri: ['javascript:alert(1)'],
  notAbsoluteUri: ['//example.org', 'example.org'],
})
verdicts('a relative uri never names another host', v.uri({ allowAbsolute: false }), {
  valid: ['/next?a=1'],
  notRelativeUri: ['//example.org', 'x:y'],
})
verdicts('uri asks its handler', v.uri({ uriHandler: (text) => text.endsWith('/') }), {
  valid: ['/a/'],
  notUri: ['/a'],
})

verdicts('uuid wants the usual form', v.uuid(), {
  valid: [crypto.randomUUID()],
  valueNotUuid: [`{${crypto.randomUUID()}}`, `${crypto.randomUUID()}\n`],
})
verdicts('sitemapChangefreq is case-sensitive', v.sitemapChangefreq(), {
  valid: ['weekly'],
  sitemapChangefreqNotValid: ['WEEKLY'],
})
verdicts('sitemapLastmod wants a real day, and a zone with a time', v.sitemapLastmod(), {
  valid: ['2031-02-28', '2031-02-28T10:00:00.123Z'],
  sitemapLastmodNotValid: ['2031-02-30', '2031-02-28T10:00'],
})
verdicts('sitemapLoc wants a full URL', v.sitemapLoc(), {
  valid: ['https://example.org/?a&b'],
  sitemapLocNotValid: ['/a', `https://example.org/${'a'.repeat(2048)}`],
})
verdicts('sitemapPriority runs from 0 to 1', v.sitemapPriority(), {
  valid: ['0.55'],
  sitemapPriorityNotValid: [1.01],
  sitemapPriorityInvalid: ['high'],
})

test('a web address needs a host that could exist', () => {
  const wrong = ['example,com', 'example;com', 'example..com', '.example.com', '-a.com', 'a-.com', '*.example.com', '.']
  wrong.push(
    'example%2Ccom',
    'example，com',
    '1.2.3',
    '999.1.1.1',
    'example.1',
    `${'a'.repeat(64)}.com`,
    `${'a.'.repeat(127)}com`,
  )
  const right = [
    'example.com',
    'EXAMPLE.com.',
    'localhost:3000',
    'my_service',
    'müller.de',
    'm%C3%BCller.de',
    'r3---a.example.com',
  ]
  right.push('xn--mller-kva.de', '192.0.2.1', '[2001:db8::1]', 'a,b:c@example.com')
  for (const rule of [v.uri(), v.uri({ schemes: ['https'] }), v.sitemapLoc()])
    expect([...wrong, ...right].filter((host) => rule.validate(`https://${host}/a,b`).valid)).toEqual(right)
  expect(['//example,com', 'mongodb://a,b/db'].map((text) => v.uri().validate(text).valid)).toEqual([false, true])
})

test('normalizeEmail() gives one spelling, and makes no address of what is none', () => {
  for (const address of ['jo@müller.de', ' Jo@XN--MLLER-KVA.de ', 'JO@MU\u0308LLER.DE', 'jo@müller。de'])
    expect(v.normalizeEmail(address)).toBe('jo@müller.de')
  for (const text of ['', 'xn--mller-kva.de', 'jo@müller.de/x', 'jo@1.2.3', 'jo@xn--.de', '"a@b"@[192.0.2.1]'])
    expect(v.normalizeEmail(text)).toBe(text)
})

test.each([
  ['strasse.de', ['straße.de', 'STRAẞE.DE', 'xn--strae-oqa.de']],
  ['οδόσ.gr', ['οδός.gr', 'ΟΔΌΣ.gr', domainToASCII('οδός.gr'), domainToASCII('οδόσ.gr')]],
  ['نامهای.com', ['نامه\u200cای.com', domainToASCII('نامه\u200cای.com')]],
  ['ab.de', ['a\u200db.de']],
])('normalizeEmail() spells %s as an email input in Chromium does', (expected, domains) => {
  for (const domain of [expected, ...domains]) expect(v.normalizeEmail(`weiß@${domain}`)).toBe(`weiß@${expected}`)
})

test("with normalize, an address has that spelling in its field's value and other rules", () => {
  const isFree = v.callback((address) => address !== 'jo@müller.de')
  const field = v.text(v.emailAddress({ normalize: true }), isFree)
  expect(field.validate('Al@xn--mller-kva.de').value).toBe('al@müller.de')
  expect(field.validate('jo@xn--mller-kva.de').valid).toBe(false)
  expect(v.text(v.emailAddress()).validate('Al@xn--mller-kva.de').value).toBe('Al@xn--mller-kva.de')
})
