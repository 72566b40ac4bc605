import { describe, expect, test } from 'vitest'
import {
  appWith,
  FORM,
  field,
  file,
  fileOf,
  latin1,
  MULTIPART,
  multipart,
  part,
  refusal,
  send,
  utf16be,
  utf16le,
} from './support.js'

const BOM = '\uFEFF'
const inWindows1252 = (text) => latin1(text.replace('€', '\x80'))

describe.each([
  [FORM, 'a=café+€', { a: 'café €' }],
  ['application/json', '{\r\n  "a": "café €"\r\n}\r\n', { a: 'café €' }],
  ['application/xml', '<a>café €</a>\r\n', { a: 'café €' }],
  ['text/plain', 'café €\r\n', 'café €\r\n'],
])('%s', (type, text, body) => {
  test.each([
    ['UTF-8', '', Buffer.from(text)],
    ['a quoted charset in capitals', '; CHARSET="UTF-8"', Buffer.from(text)],
    ['a charset spelled another way', ';charset=utf_8', Buffer.from(text)],
    ['UTF-8 with a mark', '', Buffer.from(BOM + text)],
    ['a mark that contradicts the header', '; charset=iso-8859-1', Buffer.from(BOM + text)],
    ['UTF-16LE with a mark', '', utf16le(BOM + text)],
    ['UTF-16BE with a mark', '; charset=utf-16', utf16be(BOM + text)],
    ['declared UTF-16LE', '; charset=utf-16le', utf16le(text)],
    ['declared UTF-16BE', '; charset=utf-16be', utf16be(text)],
    ['Windows-1252', '; charset=windows-1252', inWindows1252(text)],
    ['Windows-1252 called Latin-1', '; charset=latin-1', inWindows1252(text)],
  ])('is read from %s', async (_, parameters, bytes) => {
    expect(await send(await appWith(), type + parameters, bytes)).toEqual({ body })
  })

  test('is known by its media type in any case', async () => {
    expect(await send(await appWith(), `${type.toUpperCase()} ; note="a;b"`, text)).toEqual({ body })
  })

  test.each(['klingon', 'utf-7', 'iso-2022-kr'])('is refused in the charset %s', async (charset) => {
    expect(await send(await appWith(), `${type}; charset=${charset}`, text)).toEqual(refusal(415, 'CHARSET', charset))
  })

  test('is refused in UTF-32, whose mark starts like that of UTF-16', async () => {
    const bytes = Buffer.from(Uint32Array.from(BOM + text, (character) => character.codePointAt(0)).buffer)
    expect(await send(await appWith(), type, bytes)).toEqual(refusal(415, 'CHARSET', 'UTF-32'))
  })

  test('is refused, not guessed at, in a legacy charset that is not declared', async () => {
    expect(await send(await appWith(), type, inWindows1252(text))).toEqual(refusal(400, 'TEXT', 'not valid utf-8'))
  })
})

test('a refusal says where the text went wrong', async () => {
  const app = await appWith()
  const json = latin1('{\n"a": "café"}')
  expect(await send(app, 'application/json', json)).toEqual(refusal(400, 'TEXT', 'on line 2 after'))
  expect(await send(app, FORM, 'ok=1&city=K%F6ln')).toEqual(refusal(400, 'TEXT', 'The field "city"'))
  expect(await send(app, MULTIPART, multipart(field('city', latin1('Köln'))))).toEqual(refusal(400, 'TEXT', '"city"'))
})

test.each([
  ['Shift_JIS', '%95%5C%8E%A6', '表示'],
  ['EUC-KR', '%8Cc%B9%E6', '똠방'],
  ['Big5', '%87@', '䏰'],
  ['GBK', '%D6%D0%CE%C4', '中文'],
  ['windows-1251', '%E4%E0', 'да'],
  ['ISO-2022-JP', '%1B%24B%24%22%1B%28B', 'あ'],
])('a _charset_ of %s applies to the names and values before it', async (charset, escaped, text) => {
  const app = await appWith()
  const body = { [text]: text, _charset_: charset }
  expect(await send(app, FORM, `${escaped}=${escaped}&_charset_=${charset}`)).toEqual({ body })

  const bytes = latin1(unescape(escaped))
  const name = latin1(unescape(escaped).replace('"', '%22'))
  const form = multipart(field(name, bytes), file('f', name, 'x'), field('_charset_', charset))
  expect(await send(app, MULTIPART, form)).toEqual({ body: { ...body, f: fileOf(text, 'x') } })
})

test('an empty _charset_ is ignored, an unknown one is refused, and the header beats it', async () => {
  const app = await appWith()
  expect(await send(app, FORM, '_charset_=&a=%C3%A9')).toHaveProperty('body.a', 'é')
  expect(await send(app, `${FORM}; charset=utf-8`, '_charset_=koi8-r&a=%C3%A9')).toHaveProperty('body.a', 'é')
  expect(await send(app, FORM, '_charset_=klingon')).toEqual(refusal(415, 'CHARSET', 'klingon'))
  expect(await send(app, MULTIPART, multipart(field('_charset_', 'klingon')))).toEqual(refusal(415, 'CHARSET'))
})

test("a part's own charset or mark beats that of the form, and a file's is not looked at", async () => {
  const typed = (name, charset, bytes) =>
    part(`Content-Disposition: form-data; ${name}\r\nContent-Type: text/plain; charset=${charset}`, bytes)
  const form = multipart(
    typed('name=a', 'ISO-8859-15', latin1('\xA4')),
    typed('name=b', 'UTF-16BE', utf16be('€')),
    field('c', utf16le(`${BOM}€`)),
    typed('name=d; filename=d', 'binary', 'x'),
  )
  const app = await appWith()
  const body = { a: '€', b: '€', c: '€', d: fileOf('d', 'x', 'text/plain') }
  expect(await send(app, MULTIPART, form)).toEqual({ body })
  expect(await send(app, MULTIPART, multipart(typed('name=a', 'klingon', 'x')))).toEqual(refusal(415, 'CHARSET'))
})

test.each([
  ['JSON in UTF-16 with no mark', 'application/json', utf16le('{"a":"é"}')],
  ['XML in UTF-16 with no mark', 'text/xml', utf16be('<?xml version="1.0" encoding="UTF-16"?><a>é</a>')],
  ['the encoding of an XML declaration', 'text/xml', latin1("<?xml version='1.0' encoding='ISO-8859-1'?><a>é</a>")],
  ['UTF-8 whose declaration says UTF-16', 'text/xml', '<?xml version="1.0" encoding="utf-16"?><a>é</a>'],
  ['a header over a declaration', 'text/xml; charset=utf-8', '<?xml version="1.0" encoding="koi8-r"?><a>é</a>'],
  ['a mark over a declaration', 'text/xml', utf16le(`${BOM}<?xml version="1.0" encoding="utf-8"?><a>é</a>`)],
])('takes %s', async (_, type, payload) => {
  expect(await send(await appWith(), type, payload)).toEqual({ body: { a: 'é' } })
})

test('an unknown encoding in an XML declaration is refused', async () => {
  const xml = '<?xml version="1.0" encoding="klingon"?><a/>'
  expect(await send(await appWith(), 'text/xml', xml)).toEqual(refusal(415, 'CHARSET', 'klingon'))
})

describe('a route that names a charset', () => {
  const config = { body: { raw: true, charset: 'windows-1252' } }
  const handler = ({ body, rawBody }) => ({ body, raw: rawBody.toString('hex') })

  test.each([
    [FORM, latin1('a=Ren%E9+\x80'), { a: 'René €' }],
    [MULTIPART, multipart(field('a', latin1('Ren\xe9 \x80'))), { a: 'René €' }],
    ['application/json', latin1('{"a":"Ren\xe9 \x80"}'), { a: 'René €' }],
    ['application/xml', latin1('<a>Ren\xe9 \x80</a>'), { a: 'René €' }],
    ['text/plain', latin1('Ren\xe9 \x80'), 'René €'],
    [`${FORM}; charset=utf-8`, Buffer.from('a=Ren%C3%A9'), { a: 'René' }],
    [FORM, Buffer.from('a=Ren%C3%A9&_charset_=UTF-8'), { a: 'René', _charset_: 'UTF-8' }],
    ['application/xml', Buffer.from('<?xml version="1.0" encoding="UTF-8"?><a>René</a>'), { a: 'René' }],
  ])('reads %s in it, unless the body declares another (%#)', async (type, bytes, body) => {
    expect(await send(await appWith({}, { config, handler }), type, bytes)).toEqual({
      body,
      raw: bytes.toString('hex'),
    })
  })

  test('takes every byte in Windows-1252', async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
    const { raw } = await send(await appWith({}, { config, handler }), FORM, Buffer.concat([latin1('a='), bytes]))
    expect(raw).toBe(`613d${bytes.toString('hex')}`)
  })

  test.each(['klingon', '', 1252])('fails at boot with %j', async (charset) => {
    await expect(appWith({}, { config: { body: { charset } } })).rejects.toThrow('"config.body.charset of /" must be')
  })
})

test('an error handler has the raw bytes of a body that arrived whole, and only of such a body', async () => {
  const errorHandler = ({ code }, { rawBody }) => ({ code, raw: rawBody?.toString() })
  const app = await appWith({}, { config: { body: { raw: true, bodySize: 10 } }, errorHandler })
  expect(await send(app, FORM, 'a=Ren%E9')).toEqual({ code: 'PW_BODY_TEXT', raw: 'a=Ren%E9' })
  expect(await send(app, FORM, 'a=far+too+long')).toEqual({ code: 'PW_BODY_TOO_LARGE' })
})
