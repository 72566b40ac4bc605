// @module-tag slow
// The largest bodies that the default limits allow, in their most costly shapes, sent to a server with a small heap.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, test } from 'vitest'

const MB = 1024 * 1024
const FIELDS = 10_000

const filled = (start, piece, end) =>
  start + piece.repeat(Math.floor((MB - start.length - end.length) / piece.length)) + end
const json = (body) => ({ body, headers: { 'content-type': 'application/json' } })
const list = (entry) => json(filled('{"items":[', `${entry},`, `${entry}]}`))
const xml = (body) => ({ body, headers: { 'content-type': 'application/xml' } })
const deepNames = () => Array.from({ length: FIELDS }, (_, index) => `items[${index}][a]${'[abc]'.repeat(14)}`)
const part = (name) => `--x\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n1\r\n`

const BODIES = {
  numbers: () => list('1'),
  'gzipped numbers': () => ({
    body: gzipSync(list('1').body),
    headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
  }),
  'empty rows': () => list('{}'),
  'wrong rows': () => list('{"a":1}'),
  'lists of numbers': () => list(`[${Array(900).fill(1)}]`),
  commas: () => json(filled('{"items":"', ',', '"}')),
  'long parts': () => json(filled('{"items":"', `${'x'.repeat(2500)},`, '"}')),
  'a long key': () => json(filled(`{"items":{"${'k'.repeat(MB / 2)}":[`, '1,', '1]}}')),
  'deep fields': () => ({
    body: new URLSearchParams(deepNames().map((name) => [name, 1])).toString().replace(/%5[BD]/g, decodeURIComponent),
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
  }),
  'deep parts': () => ({
    body: `${deepNames().map(part).join('')}--x--`,
    headers: { 'content-type': 'multipart/form-data; boundary=x' },
  }),
  'XML elements': () => xml(filled('<items>', '<a/>', '</items>')),
  'XML text and elements': () => xml(filled('<items>', 'x<a/>', '</items>')),
}

const ROUTES = {
  rows: Object.keys(BODIES),
  nested: ['numbers', 'lists of numbers', 'deep fields'],
  async: ['gzipped numbers', 'lists of numbers'],
  explode: ['commas', 'long parts'],
  zod: ['gzipped numbers', 'empty rows', 'deep fields', 'deep parts'],
  'zod-record': ['a long key', 'XML elements'],
  'zod-async': ['numbers'],
  zod3: ['numbers', 'empty rows'],
  'zod3-record': ['a long key'],
  'zod3-async': ['numbers'],
  valibot: ['gzipped numbers', 'empty rows', 'deep fields', 'deep parts'],
  'valibot-record': ['a long key'],
  arktype: ['empty rows'],
  'arktype-open': ['numbers', 'empty rows', 'deep fields'],
  vine: ['numbers', 'empty rows'],
  joi: ['empty rows'],
}

const requests = Object.fromEntries(Object.entries(BODIES).map(([shape, create]) => [shape, create()]))
const cases = Object.entries(ROUTES).flatMap(([route, shapes]) => shapes.map((shape) => [route, shape]))
const SERVERS = [0, 1]

// The servers work side by side. Each gets one request at a time, so that every case has a whole heap to itself.
describe.concurrent.each(SERVERS)('server %d', (number) => {
  let server
  let address
  beforeAll(async () => {
    server = fork(new URL('heap-server.js', import.meta.url), { execArgv: ['--max-old-space-size=256'] })
    ;[{ address }] = await once(server, 'message')
  }, 60_000)
  afterAll(() => void server.kill())

  const share = cases.filter((_, index) => index % SERVERS.length === number)
  test.for(share)('/%s survives %s', { concurrent: false }, async ([route, shape], { expect }) => {
    const response = await fetch(`${address}/${route}`, { method: 'POST', ...requests[shape] })
    const text = await response.text()
    const { code, issues = [] } = JSON.parse(text)
    // Elements of XML are text, which this schema takes.
    expect(code).toBe(response.ok && shape.startsWith('XML') ? undefined : 'FST_ERR_VALIDATION')
    expect(issues.length).toBeLessThanOrEqual(1000)
    expect(text.length).toBeLessThan(2 * MB)
  })
})
