import { Readable } from 'node:stream'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { appWith, CLOSING, field, file, fileOf, KB, MB, MULTIPART, multipart, part, refusal, send } from './support.js'

const post = async (payload, type = MULTIPART) => send(await appWith(), type, payload)
const disposed = (disposition, content = 'x') => multipart(part(`Content-Disposition: ${disposition}`, content))

test('files nest and repeat like fields', async () => {
  const form = multipart(
    file('rows[0][photo]', 'a', '1'),
    field('rows[0][sku]', 'x'),
    file('f', 'b', '2'),
    file('f', 'c', '3'),
  )
  const body = { rows: [{ photo: fileOf('a', '1'), sku: 'x' }], f: [fileOf('b', '2'), fileOf('c', '3')] }
  expect(await post(form)).toEqual({ body })
})

test.each([10, MB])('a file of %d bytes is a File that a schema and the platform accept', async (size) => {
  async function handler({ body }) {
    const { photo } = z.object({ photo: z.file().min(size).max(size).mime('image/png') }).parse(body)
    const forwarded = new FormData()
    forwarded.set('photo', photo)
    const received = (await new Response(forwarded).formData()).get('photo')
    return [received.name, received.size, await photo.slice(-3).text()]
  }
  const headers = 'Content-Disposition: form-data; name="photo"; filename="a.png"\r\nContent-Type: Image/PNG; x=1'
  const form = multipart(part(headers, 'end'.padStart(size)))
  expect(await send(await appWith({}, { handler }), MULTIPART, form)).toEqual(['a.png', size, 'end'])
})

test('a file input left empty is absent, and a named empty file is kept', async () => {
  const unnamed = part('Content-Disposition: form-data; name="d"\r\nContent-Type: application/octet-stream')
  const form = multipart(file('a', '', ''), file('b[c][]', '', ''), unnamed, file('e', 'empty.txt', ''))
  expect(await post(form)).toEqual({ body: { e: fileOf('empty.txt', '') } })
})

test.each([
  ['filename="Résumé 履歴書 😀.pdf"', 'Résumé 履歴書 😀.pdf'],
  ['filename="Re\u0301sume\u0301.pdf"', 'R\u00e9sum\u00e9.pdf'],
  ['filename="a;b=c.txt"', 'a;b=c.txt'],
  ['filename="50%20off%.txt"', '50%20off%.txt'],
  ['filename="say %22hi%22.txt"', 'say "hi".txt'],
  ['filename="say \\"hi\\".txt"', 'say "hi".txt'],
  ['FILENAME = plain.txt', 'plain.txt'],
  ['filename="e.txt"; filename*=UTF-8\'\'%E2%82%AC.txt', '€.txt'],
  ['filename*=iso-8859-1\'de\'%FC.txt; filename="u.txt"', 'ü.txt'],
  ['filename="C:\\Users\\me\\notes.txt"', 'notes.txt'],
  ['filename="../../notes.txt"', 'notes.txt'],
  ["filename*=utf-8''..%2Fa%00b%0A.txt", 'ab.txt'],
  ['filename=".."', 'blob'],
  ['filename=""', 'blob'],
])('%s names the file %j', async (parameter, name) => {
  expect(await post(disposed(`form-data; name="f"; ${parameter}`))).toEqual({ body: { f: fileOf(name, 'x') } })
})

test.each([
  ['Form-Data;NAME=a[b]', { a: { b: 'x' } }],
  ['form-data;\r\n name="a";', { a: 'x' }],
  ['form-data; name="a\\\\b\\"', { 'a\\\\b\\': 'x' }],
  ['form-data; name="a%22%0D%0A"', { 'a"\r\n': 'x' }],
])('the disposition %j is understood', async (disposition, body) => {
  expect(await post(disposed(disposition))).toEqual({ body })
})

test('a quoted boundary, a preamble, an epilogue and no final line break are all fine', async () => {
  const form = 'preamble\r\n--a:b c\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n--a:b c--'
  for (const end of ['', '\r\nepilogue']) {
    expect(await post(form + end, 'Multipart/Form-Data; Boundary="a:b c"')).toEqual({ body: { a: '1' } })
  }
})

const named = (name) => `Content-Disposition: form-data; name=${name}\r\n`

test.each([
  [
    'padding',
    `--frontier \t\r\n${named('a')}\r\n1\r\n--frontier\t\r\n${named('b')}\r\n2\r\n--frontier-- \r\n`,
    { a: '1', b: '2' },
  ],
  [
    'parts without a body',
    `--frontier\r\n${named('a')}\r\n--frontier \r\n${named('b')}\r\n${CLOSING}`,
    { a: '', b: '' },
  ],
  ['a file without a body', `--frontier\r\n${named('f; filename=e')}\r\n${CLOSING}`, { f: fileOf('e', '') }],
  ['near boundaries', multipart(field('a', '\r\r\n--frontie\r\n-\r')), { a: '\r\r\n--frontie\r\n-\r' }],
])('a body with %s is read, in chunks of any size', async (_, text, body) => {
  const app = await appWith()
  const bytes = Buffer.from(text)
  for (const size of [1, 2, 3, 5, 7, 13, bytes.length]) {
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    )
    expect(await send(app, MULTIPART, Readable.from(chunks))).toEqual({ body })
  }
})

const whole = multipart(field('a', '1'), file('f', 'f', 'content')).toString()

test.each([
  ['no boundary', whole, 'has no boundary', 'multipart/form-data'],
  ['an endless boundary', whole, 'longer than 200', `multipart/form-data; boundary=${'x'.repeat(300)}`],
  ['another boundary', whole, 'closing boundary', 'multipart/form-data; boundary=other'],
  ['much under another boundary', 'x'.repeat(2 * MB), 'outside its parts'],
  ['bare line feeds', whole.replaceAll('\r', ''), 'CRLF'],
  ['an end in a file', whole.slice(0, -20), 'closing boundary'],
  ['an end after a boundary', whole.slice(0, -4), 'closing boundary'],
  ['no disposition', multipart(part('Content-Type: text/plain', 'x'), field('a', '1')), 'no Content-Disposition'],
  ['text after a boundary', whole.replace('--frontier', '--frontier x'), 'out of place'],
  ['no name', disposed('form-data; filename="a"'), 'filename='],
  ['an attachment', disposed('attachment; name="a"'), 'attachment'],
  ['an open quote', disposed('form-data; name="a'), 'not of the form'],
  ['endless headers', disposed(`form-data; name="${'a'.repeat(20 * KB)}"`), 'not of the form'],
  ['unfinished headers', `--frontier\r\nContent-Disposition: form-data; name=b\r\n${whole}`, 'empty line'],
  ['unfinished last headers', `--frontier\r\nContent-Disposition: form-data; name=b\r\n${CLOSING}`, 'empty line'],
])('a body with %s is refused, and no part is skipped', async (_, payload, cause, type) => {
  expect(await post(payload, type)).toEqual(refusal(400, 'MULTIPART', cause))
})

test('a transfer encoding is refused, not passed on undecoded', async () => {
  const encoded = (coding) => disposed(`form-data; name=a\r\nContent-Transfer-Encoding: ${coding}`, 'eA==')
  expect(await post(encoded('base64'))).toEqual(refusal(415, 'ENCODING', 'base64'))
  expect(await post(encoded('8BIT'))).toEqual({ body: { a: 'eA==' } })
})
