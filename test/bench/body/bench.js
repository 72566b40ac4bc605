import assert from 'node:assert/strict'
import { compare } from '../harness/compare.js'
import { compareOverHttp } from '../harness/http.js'
import { parseWithQs } from './contenders.js'
import { importSource } from './source.js'
import { measureUpload } from './upload.js'

const { parseUrlencoded } = await importSource('form/urlencoded.ts')
const { DEFAULT_LIMITS } = await importSource('limits.ts')

const contenders = new URL('contenders.js', import.meta.url)

const parsers = {
  body: (bytes) => parseUrlencoded(bytes, undefined, 'utf-8', DEFAULT_LIMITS),
  qs: (bytes) => parseWithQs(bytes.toString()),
}

/** The fields of an order, four to a row. */
function createOrder(count) {
  return Array.from({ length: count / 4 }, (_, row) => [
    [`rows[${row}][sku]`, `BK-${1000 + row}`],
    [`rows[${row}][title]`, row % 5 ? `Field notes, volume ${row}` : `Café & crème ${row}`],
    [`rows[${row}][qty]`, String(1 + (row % 9))],
    [`rows[${row}][wrap][colour]`, 'green'],
  ]).flat()
}

const SHORT_FORM = Buffer.from(
  String(
    new URLSearchParams({
      'user[name]': 'Ada',
      'user[email]': 'ada@example.com',
      'address[city]': 'Leeds',
      'address[zip]': 'LS1 4AP',
      'rows[0][sku]': 'A1',
      'rows[0][qty]': '2',
      'rows[1][sku]': 'B2',
      'rows[1][qty]': '1',
    }),
  ),
)

const encoded = (count) => Buffer.from(String(new URLSearchParams(createOrder(count))))

/** Measures in fields a second, so that equal rates at two sizes mean linear time. */
function parsing(parse, count, seconds, bytes = encoded(count)) {
  assert.deepEqual(parse(bytes), parsers.qs(bytes))
  return () => {
    const start = performance.now()
    let fields = 0
    for (; performance.now() - start < seconds * 1000; fields += count) parse(bytes)
    return (fields / (performance.now() - start)) * 1000
  }
}

export default async function bench({ rounds, seconds }) {
  const inProcess = { rounds, unit: 'fields/s' }
  console.log('Parsing a nested form of 200 fields')
  const rivals = { body: parsing(parsers.body, 200, seconds / 2), qs: parsing(parsers.qs, 200, seconds / 2) }
  await compare(rivals, [{ ours: 'body', peer: 'qs', target: 3 }], inProcess)

  console.log('Parsing a form of 8 short nested fields')
  const short = Object.fromEntries(
    Object.entries(parsers).map(([name, parse]) => [name, parsing(parse, 8, seconds / 2, SHORT_FORM)]),
  )
  await compare(short, [{ ours: 'body', peer: 'qs', target: 3 }], inProcess)

  console.log('The order at two sizes: linear time would give 1, and quadratic time 0.1')
  const sizes = {
    '10,000 fields': parsing(parsers.body, 10_000, seconds / 2),
    '1,000 fields': parsing(parsers.body, 1000, seconds / 2),
  }
  await compare(sizes, [{ ours: '10,000 fields', peer: '1,000 fields', target: 0.7 }], inProcess)

  async function overHttp(title, peer, path, content, init) {
    console.log(title)
    const message = new Response(content, init)
    const request = { method: 'POST', headers: Object.fromEntries(message.headers), body: await message.text() }
    const requestFor = (origin) => ({ url: origin + path, ...request })
    await compareOverHttp(contenders, requestFor, [{ ours: 'body', peer }], { rounds, seconds })
  }

  await overHttp('That form over HTTP', '@fastify/formbody + qs', '/last-row', new URLSearchParams(createOrder(200)))

  const json = JSON.stringify(parsers.body(encoded(200)))
  const headers = { 'content-type': 'application/json' }
  await overHttp('Its data as JSON, over HTTP', "Fastify's JSON", '/last-row', json, { headers })

  const form = new FormData()
  for (let field = 0; field < 20; field++) form.append(`field${field}`, `value ${field}`)
  form.append('file', new File(['x'.repeat(20_000)], 'notes.txt'))
  await overHttp('20 fields and a 20 KB file, over HTTP', '@fastify/multipart', '/count', form)

  console.log('A 1 GB upload, moved to its final place')
  await measureUpload(contenders)
}
