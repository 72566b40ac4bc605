// The cache under Express, over TLS, in a build, and in `check`.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { get as getSecurely } from 'node:https'
import { join } from 'node:path'
import cache from '@pagewright/cache'
import { mount } from '@pagewright/express'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { createProject, pagewright } from '../../packages/cli/test/support.js'
import { folderWith, projectWith } from '../support/files.js'
import { serve } from '../support/process.js'
import { writeFiles } from '../support/write.js'
import { cached, createApp, fetchRaw, page, statusOf } from './support.js'

async function read(url, headers) {
  const response = await fetchRaw(url, { headers })
  return [response.body, statusOf(response)]
}

test('under Express, each mount has its links, its middleware runs on a hit, and its user gets a render', async () => {
  const root = projectWith({
    'pages/index.ejs': `<%= user ?? team ?? 'guest' %> <%= url('index') %> <%= cached('_link', {}, { maxAge: '1h' }) %>`,
    'pages/_link.ejs': `<%= url('index') %>`,
    'pages/index.ejs.js': page(`cache: { maxAge: '1h' }, load: ({ request }) => ({ user: request.raw.user })`),
  })
  const mounted = await mount(async (app) => {
    await app
      .register(cache)
      .register(views)
      .register(pages, { dir: join(root, 'pages'), notFound: false })
    app.get('/missing', cached(), (_request, reply) => reply.callNotFound())
  })
  const server = express()
    .use((request, response, next) => {
      request.user = request.headers['x-user']
      response.locals.team = request.headers['x-team']
      return request.user === 'banned' ? response.status(403).end('No') : next()
    })
    .use(['/a', '/b'], mounted)
    .use((_request, response) => response.end('Express'))
    .listen(0, '127.0.0.1')
  onTestFinished(() => {
    server.close().closeAllConnections()
    return mounted.close()
  })
  await once(server, 'listening')
  const origin = `http://127.0.0.1:${server.address().port}`
  expect(await read(`${origin}/a`, { 'x-user': 'ann' })).toEqual(['ann /a /a', 'user'])
  expect(await read(`${origin}/a?utm_source=x`)).toEqual(['guest /a /a', 'hit'])
  expect(await read(`${origin}/a`, { 'x-team': 'red' })).toEqual(['red /a /a', 'res.locals'])
  expect(await read(`${origin}/b`)).toEqual(['guest /b /b', 'stored'])
  expect(await read(`${origin}/a`, { 'x-user': 'banned' })).toEqual(['No', undefined])
  expect((await read(`${origin}/a/missing`))[0]).toBe('Express')
})

test('a visitor with a client certificate gets a render of their own', { tags: 'service' }, async () => {
  const dir = folderWith()
  const args = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=ann'
  execFileSync('openssl', [...args.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd: dir, stdio: 'ignore' })
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(dir, name)))
  const app = await createApp({
    server: { https: { key, cert, ca: cert, requestCert: true, rejectUnauthorized: false } },
    setUp: (app) => app.get('/', cached(), ({ socket }) => socket.getPeerCertificate().subject?.CN ?? 'guest'),
  })
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  async function visit(identity) {
    const [response] = await once(getSecurely(origin, { ca: cert, agent: false, ...identity }), 'response')
    return [String(await response.toArray()), statusOf(response)]
  }
  expect(await visit({ key, cert })).toEqual(['ann', 'client certificate'])
  expect(await visit()).toEqual(['guest', 'hit'])
})

const APP = `import cache from '@pagewright/cache'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(cache).register(views, { dir: 'templates' }).register(pages)
  app.get('/prices', { config: { cache: { maxAge: '1m', tags: ({ params }) => [String(params.id)] } } }, () => app.cache.invalidate('a'))
}`

test('a build has the cache, and the next build starts without its pages', async () => {
  const root = createProject({
    'app.ts': APP,
    'templates/part.ejs': '<%= value %>',
    'pages/index.ejs': `<%= cached('part', { value: () => 'first' }, { maxAge: '1h' }) %>`,
    'pages/index.ejs.ts': page(`cache: { maxAge: '1h' }`),
  })
  for (const text of ['first', 'second']) {
    expect((await pagewright(root, 'build')).stderr).toBe('')
    const origin = await serve(join(root, 'dist/server.js'), { cwd: root, env: { HOST: '127.0.0.1' } })
    for (const status of ['stored', 'hit']) expect(await read(origin, { host: 'site.test' })).toEqual([text, status])
    writeFiles(root, { 'pages/index.ejs': 'second' })
  }
})

test('check knows the data and the options of cached(), and cache in definePage()', async () => {
  const lines = [
    `<%= cached('sales', { sum: async () => 1 }, { key: id, maxAge: '1m', tags: ['a'] }) %>`,
    `<%= cached('sales', { sum: 1 }, { maxAge: 1000 }) %>`,
    `<%= cached('sales', { sum: () => 'text' }, { maxAge: '1m' }) %>`,
    `<%= cached('sales', {}, { maxAge: '1m' }) %>`,
    `<%= cached('salse', {}, { maxAge: '1m' }) %>`,
    `<%= cached('sales', { sum: 1 }, { maxage: '1m' }) %>`,
  ]
  const code = (name) =>
    `import { definePage } from '@pagewright/pages'
    export default definePage({ params: { id: 'int' }, cache: { maxAge: '1m', tags: ({ params }) => [params.${name}.toFixed()] }, load: () => ({ id: 1 }) })`
  const root = createProject({
    'app.ts': APP,
    'templates/sales.ejs': '<%# @data { sum: number } %><%= sum.toFixed() %>',
    'pages/index.ejs': lines.join('\n'),
    'pages/index.ejs.ts': code('id'),
    'pages/wrong.ejs': '<%= id %>',
    'pages/wrong.ejs.ts': code('slug'),
  })
  const { stdout } = await pagewright(root, 'check')
  const places = [3, 4, 5, 6].map((line) => `pages/index.ejs:${line}`)
  expect([...new Set(stdout.match(/^\S+:\d+(?=:\d+ )/gm))].sort(), stdout).toEqual([...places, 'pages/wrong.ejs.ts:2'])
})
