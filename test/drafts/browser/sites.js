// Starts the site of the browser tests behind a proxy, which sends each request to the next process.
import { once } from 'node:events'
import http from 'node:http'
import { fileURLToPath } from 'node:url'
import { memoryStore } from '@pagewright/session'
import pg from 'pg'
import { onTestFinished } from 'vitest'
import { DATABASE_URL, dropKeys, REDIS_URL, uniqueName } from '../../../packages/session/test/support/services.js'
import { projectWith } from '../../support/files.js'
import { serve } from '../../support/process.js'
import { createDatabase, createMemoryTable, createPostgresTable, startApp } from './app.js'
import { createPages } from './pages.js'

const writePages = (way) =>
  projectWith(Object.fromEntries(Object.entries(createPages(way)).map(([name, text]) => [`pages/${name}`, text])))

/** `site.posts` counts the posts that could run an action. While `site.delay` is a promise, their answers wait for it. */
async function startProxy(origins, db) {
  const site = { db, visits: 0, posts: 0, delay: undefined }
  let turn = 0
  const proxy = http.createServer((request, response) => {
    const { method, url, headers } = request
    const isPost = method === 'POST' && !headers['pagewright-validate'] && !headers['pagewright-refresh']
    if (method === 'GET') site.visits++
    const inner = http.request(origins[turn++ % origins.length] + url, { method, headers, agent: false })
    inner.on('finish', () => (site.posts += Number(isPost))).on('error', () => response.destroy())
    inner.on('response', async (answer) => {
      if (isPost) await site.delay
      answer.pipe(response.writeHead(answer.statusCode, answer.rawHeaders))
    })
    response.on('close', () => inner.destroy())
    request.pipe(inner)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => proxy.close().closeAllConnections())
  return Object.assign(site, { origin: `http://127.0.0.1:${proxy.address().port}` })
}

export async function startInProcess(way) {
  const db = createDatabase(createMemoryTable())
  const { app, origin } = await startApp(writePages(way), db, { sessionStore: memoryStore() })
  onTestFinished(() => db.set('hold', false).then(() => app.close()))
  return startProxy([origin], db)
}

/** `draftsIn` is `Redis` or `PostgreSQL`. */
export async function startTwoProcesses(way, draftsIn) {
  const name = uniqueName()
  const pool = new pg.Pool({ connectionString: DATABASE_URL })
  await pool.query(`CREATE TABLE ${name} (key text PRIMARY KEY, value jsonb)`)
  onTestFinished(async () => {
    await Promise.all([pool.query(`DROP TABLE IF EXISTS ${name}, ${name}_store`), dropKeys(name)])
    await pool.end()
  })
  const options = { cwd: writePages(way), env: { REDIS_URL, DATABASE_URL, NAME: name, DRAFTS_IN: draftsIn } }
  const script = fileURLToPath(new URL('server.js', import.meta.url))
  const origins = await Promise.all([serve(script, options), serve(script, options)])
  return startProxy(origins, createDatabase(createPostgresTable(pool, name)))
}
