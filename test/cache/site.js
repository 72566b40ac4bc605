// The site that generated traffic visits. Its data is in files, so that several processes can share it.
import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import helmet from '@fastify/helmet'
import cache from '@pagewright/cache'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'

export const ITEMS = 3

const code = (policy, load) => `import { definePage } from '@pagewright/pages'
  export default definePage({ params: { id: 'int' }, cache: { ${policy} }, async load({ request, reply, params: { id } }) { ${load} } })`
const TAGS = `tags: ({ params }) => ['item:' + params.id]`
const READ = `version: await request.server.read(id)`
const NAME = `name: request.session.get('userId') ?? 'nobody'`
const PUBLIC = `reply.header('cache-control', 'public, max-age=600');`
const PART = `<%= cached('part', { version: () => request.server.read(id) }, { key: id, maxAge: '1h', tags: ['item:' + id] }) %>`

/** Whether each page shows its visitor's name. */
export const PAGES = {
  open: false,
  greeting: true,
  stale: true,
  parts: true,
  members: true,
  scripts: false,
  shared: true,
}

export const FILES = {
  'templates/part.ejs': 'version=<%= version %>',
  'pages/open.ejs': 'version=<%= version %>',
  'pages/open.ejs.js': code(`maxAge: '1h', ${TAGS}`, `return { ${READ} }`),
  'pages/greeting.ejs': `name=<%= name %> version=<%= version %>${' padding'.repeat(50)}`,
  'pages/greeting.ejs.js': code(`maxAge: '1h', ${TAGS}`, `return { ${READ}, ${NAME} }`),
  'pages/stale.ejs': 'name=<%= name %> version=<%= version %>',
  'pages/stale.ejs.js': code(`maxAge: 20, stale: '1h', ${TAGS}`, `return { ${READ}, ${NAME} }`),
  'pages/parts.ejs': `name=<%= name %> ${PART}`,
  'pages/parts.ejs.js': code(`maxAge: '1h'`, `return { id, ${NAME} }`),
  'pages/members/_middleware.js': `export default (request, reply, next) => request.session.has('userId') ? next() : reply.code(401).send('Log in')`,
  'pages/members/index.ejs': 'name=<%= name %> version=<%= version %>',
  'pages/members/index.ejs.js': code(`maxAge: '1h', ${TAGS}`, `return { ${READ}, ${NAME} }`),
  'pages/scripts.ejs': `<%= headStyle('a{}') %> version=<%= version %>${' padding'.repeat(50)}`,
  'pages/scripts.ejs.js': code(`maxAge: '1h', ${TAGS}`, `return { ${READ} }`),
  'pages/shared.ejs': 'name=<%= name %>',
  'pages/shared.ejs.js': code(`maxAge: '1h'`, `${PUBLIC} return { ${NAME} }`),
  ...Object.fromEntries(Array.from({ length: ITEMS }, (_, id) => [`data/${id}`, '0'])),
}

export async function createSite(root, redis) {
  const app = Fastify({ forceCloseConnections: true, trustProxy: true })
  const renders = { forNobody: {} }
  let reads = 0
  app.decorate('read', async (id) => {
    const version = readFileSync(join(root, `data/${id}`), 'utf8')
    // An edit may come between the read and the end of the render.
    await sleep(reads++ % 7)
    return version
  })
  await app.register(helmet, { enableCSPNonces: true })
  await app.register(session, { secret: 'a secret for the site of the laws, 32 bytes' })
  await app.register(cache, { redis })
  await app.register(views, { dir: join(root, 'templates') })
  app.addHook('onRequest', async ({ ip, url }) => {
    if (ip === '192.0.2.0') renders.forNobody[url] = (renders.forNobody[url] ?? 0) + 1
  })
  app.get('/renders', () => renders.forNobody)
  app.post('/login/:name', (request) => String(request.session.set('userId', request.params.name)))
  app.post('/edit/:id/:version', async ({ params: { id, version } }) => {
    writeFileSync(join(root, `data/${id}.new`), version)
    renameSync(join(root, `data/${id}.new`), join(root, `data/${id}`))
    await app.cache.invalidate(`item:${id}`)
    return 'ok'
  })
  await app.register(pages, { dir: join(root, 'pages') })
  return app
}
