import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseQuery } from '../src/index.ts'
import { appWith, FORM, field, file, fileOf, MULTIPART, multipart, send, untilClean } from './support.js'

const runs = { seed: Number(process.env.FUZZ_SEED ?? 4), numRuns: Number(process.env.FUZZ_RUNS ?? 200) }
const check = (...parts) => fc.assert(fc.asyncProperty(...parts), runs)

const madeOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 })
const text = fc.oneof(fc.string({ unit: 'binary' }), madeOf(...'&=+%"\\; aé', '%41', '\r\n', '\uFEFF', '--'))
const tangledName = madeOf('a', 'b', '[', ']', '[]', '[0]', '[1]', '[7]', '[a]', '[length]', '"', '\\', ';', 'é', ' ')
const pairs = fc.array(fc.tuple(tangledName, text))
const cuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 })

const key = fc.stringMatching(/^[a-zé&=%+ .]{1,4}$/)
const { record } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, text, fc.array(tie('value'), { minLength: 1, maxLength: 3 }), tie('record')),
  record: fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
}))

function flatten(value, name) {
  if (typeof value === 'string') return [[name, value]]
  return Object.entries(value).flatMap(([key, item]) => flatten(item, name ? `${name}[${key}]` : key))
}

const asQuery = (fields) => String(new URLSearchParams(fields))
const asMultipart = (fields) => multipart(...fields.map(([name, value]) => field(name.replaceAll('"', '%22'), value)))

/** A stream of the bytes, in chunks of these sizes over and over. */
function chunked(bytes, sizes) {
  const chunks = []
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]))
  }
  return Readable.from(chunks)
}

test('nested data comes back as it was sent, in any order of its fields', async () => {
  const app = await appWith()
  await check(record, fc.gen(), async (body, generate) => {
    const ordered = flatten(body)
    const fields = generate(fc.shuffledSubarray, ordered, { minLength: ordered.length })
    expect(parseQuery(asQuery(fields))).toStrictEqual(body)
    expect(await send(app, FORM, asQuery(fields))).toEqual({ body })
    expect(await send(app, MULTIPART, asMultipart(fields))).toEqual({ body })
  })
})

test('URL-encoded, multipart and a query agree on any names, and lose no value', async () => {
  const app = await appWith()
  await check(pairs, cuts, async (fields, sizes) => {
    const body = parseQuery(asQuery(fields))
    expect(await send(app, FORM, chunked(Buffer.from(asQuery(fields)), sizes))).toEqual({ body })
    expect(await send(app, MULTIPART, chunked(asMultipart(fields), sizes))).toEqual({ body })
    const values = flatten({ body }).map(([, value]) => value)
    expect(values.sort()).toEqual(fields.map(([, value]) => value).sort())
  })
})

test('a value is decoded as URLSearchParams decodes it', async () => {
  await check(madeOf(...'%+=a4Fg ', '%C3', '%A9', '%25', '%F0%9F', '%EF%BB%BF', '%ED%A0%80'), async (value) => {
    expect(parseQuery(`v=${value}`).v).toBe(new URLSearchParams(`v=${value}`).get('v'))
  })
})

test('a form is cut into pairs as URLSearchParams cuts it', async () => {
  await check(madeOf(...'&&==%+ab', '%26', '%3D', '%C3%A9'), async (form) => {
    const expected = {}
    for (const [name, value] of new URLSearchParams(form)) {
      expected[name] = name in expected ? [expected[name], value].flat() : value
    }
    expect(parseQuery(form)).toEqual(expected)
  })
})

test('files keep every byte, wherever the chunks fall and however much they look like a boundary', async () => {
  const app = await appWith()
  const content = madeOf(
    '\r',
    '\n',
    '\r\n',
    '-',
    '\r\n--',
    '\r\n--frontie',
    'x--frontier',
    '\0',
    '\r\n\r\n',
    'x'.repeat(30),
  )
  await check(fc.array(content, { minLength: 1 }), cuts, async (contents, sizes) => {
    const form = multipart(...contents.map((bytes) => file('f[]', 'f', bytes)))
    const body = { f: contents.map((bytes) => fileOf('f', bytes)) }
    expect(await send(app, MULTIPART, chunked(form, sizes))).toEqual({ body })
  })
})

const sample = multipart(field('a[b]', '1'), file('f', 'f.txt', 'content'), field('_charset_', 'utf-8'))

test('a multipart body cut anywhere before its closing boundary is refused', async () => {
  const app = await appWith()
  for (let length = 1; length < sample.length - 2; length++) {
    expect(await send(app, MULTIPART, sample.subarray(0, length))).toHaveProperty('statusCode', 400)
  }
})

test.each([
  [FORM, 'a[b][]=%C3%A9&a[0]=1&_charset_=utf-8'],
  [MULTIPART, sample],
  ['application/json', '{"a":[1,{"b":"é"}]}'],
  ['text/xml', '<?xml version="1.0" encoding="utf-8"?><!DOCTYPE a []><a b="&lt;"><c/><![CDATA[x]]></a>'],
  ['text/plain', 'text'],
  [MULTIPART, gzipSync(sample), { 'content-encoding': 'gzip' }],
])('damaged %s never gives a 500 or hangs (%#)', async (type, original, headers) => {
  const app = await appWith()
  const marks = madeOf(...'"\\;=*%&[]<>-\r\n\0\xFF\xFE', '\r\n--frontier', '\r\n--frontier--', '\r\n\r\n', '__proto__')
  const edits = fc.array(fc.tuple(fc.nat(original.length + 20), fc.nat(8), marks), { minLength: 1, maxLength: 3 })
  await check(edits, fc.oneof(cuts, fc.constant([9999])), async (changes, sizes) => {
    let damaged = Buffer.from(original).toString('latin1')
    for (const [at, removed, added] of changes) damaged = damaged.slice(0, at) + added + damaged.slice(at + removed)

    const { statusCode = 200 } = await send(app, type, chunked(Buffer.from(damaged, 'latin1'), sizes), { headers })
    expect([200, 400, 413, 415]).toContain(statusCode)
    expect(parseQuery(damaged)).toBeTypeOf('object')
  })
  await untilClean(app)
})
