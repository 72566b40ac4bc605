import { request } from 'node:http'
import formbody from '@fastify/formbody'
import { expect, test } from 'vitest'
import { code, shareSite, siteWith } from './support.js'

const files = {
  'form.ejs.js': code(
    "definePage({ load: () => 'page', actions: { default: () => 'done' }, methods: { DELETE: () => 'done' } })",
  ),
  'fn.ejs.js': code("(request, id) => 'done'"),
  'hook.ejs.js': code("definePage({ allowCrossSite: true, methods: { POST: () => 'done' } })"),
}
const setup = { before: (app) => app.register(formbody), options: { trustedOrigins: ['https://Friend.example:443/'] } }
const getApp = shareSite(files, setup)

test.each([
  ['no browser', {}, 200],
  ['the same origin', { 'sec-fetch-site': 'same-origin', origin: 'https://site.example' }, 200],
  [
    'the same origin, behind a proxy that hides the host',
    { 'sec-fetch-site': 'same-origin', origin: 'https://site.example', host: 'app:3000' },
    200,
  ],
  ['the same origin, with no referrer', { 'sec-fetch-site': 'same-origin', origin: 'null' }, 200],
  ['another site', { 'sec-fetch-site': 'cross-site', origin: 'https://other.example' }, 403],
  ['another site, with no Origin', { 'sec-fetch-site': 'cross-site' }, 403],
  ['the same host over plain HTTP', { 'sec-fetch-site': 'cross-site', origin: 'http://site.example' }, 403],
  ['a sibling subdomain', { 'sec-fetch-site': 'same-site', origin: 'https://user.site.example' }, 403],
  ['a trusted site', { 'sec-fetch-site': 'cross-site', origin: 'https://friend.example' }, 200],
  ['Origin alone, the same host', { origin: 'https://site.example', host: 'Site.example:443' }, 200],
  [
    'Origin alone, and X-Forwarded-Host',
    { origin: 'https://site.example', host: 'app', 'x-forwarded-host': 'site.example, edge' },
    200,
  ],
  [
    'Origin alone, and Forwarded',
    { origin: 'https://site.example', host: 'app', forwarded: 'for=a;host="site.example"' },
    200,
  ],
  ['Origin alone, another host', { origin: 'https://site.example.other.example' }, 403],
  ['Origin alone, another port', { origin: 'https://site.example:8443' }, 403],
  ['Origin alone, a sandbox', { origin: 'null' }, 403],
])('an unsafe request from %s', async (_, headers, status) => {
  const app = await getApp()
  const send = async (method, url) =>
    (await app.inject({ method, url, headers: { host: 'site.example', ...headers } })).statusCode
  const guarded = [
    await send('POST', '/form'),
    await send('DELETE', '/form'),
    await send('PUT', '/fn/1'),
    await send('POST', `/fn/${'x'.repeat(150)}`),
  ]
  expect(guarded).toEqual(Array(4).fill(status))
  expect([await send('GET', '/form'), await send('OPTIONS', '/fn/1'), await send('POST', '/hook')]).toEqual([
    200, 200, 200,
  ])
})

test('the refusal comes before the body, and names the option', async () => {
  const origin = await (await siteWith(files, setup)).listen({ host: '127.0.0.1', port: 0 })
  const headers = {
    origin: 'https://other.example',
    'content-type': 'application/x-www-form-urlencoded',
    'content-length': 1000,
  }
  const client = request(`${origin}/form`, { method: 'POST', headers, agent: false })
  const response = await new Promise((resolve) => client.on('response', resolve).flushHeaders())
  expect([response.statusCode, (await response.toArray()).join('')]).toEqual([
    403,
    expect.stringContaining('trustedOrigins'),
  ])
  client.destroy()
})

test.each(['example.com', 'https://example.com/path', 'https://*.example.com'])(
  '%s is no origin to trust',
  async (origin) => {
    await expect(siteWith({}, { options: { trustedOrigins: [origin] } })).rejects.toThrow('Give whole origins')
  },
)
