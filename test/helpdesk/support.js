import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { findExample } from '../support/examples.js'
import { folderWith, repository } from '../support/files.js'
import { startServer } from '../support/process.js'

export * from './client.js'

/** The example as `npm start` runs it, on a database of its own. */
export function startHelpdesk({ env, ...options } = {}) {
  const own = { NODE_ENV: 'production', DATABASE_FILE: join(folderWith(), 'helpdesk.db') }
  return startServer(findExample('helpdesk/server'), {
    cwd: repository,
    env: { ...own, ...env },
    ...options,
  })
}

/**
 * Stands before a server, and holds back the answer to each post: for `delay` ms, and until the promise `held` settles.
 * `nextPost()` waits for a post that is no live check, and `posts` lists the paths of those.
 */
export async function startSlowProxy(origin, delay) {
  const proxy = { posts: [], held: undefined, nextPost: () => once(server, 'post') }
  const server = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming
    const isSubmit = method === 'POST' && !headers['pagewright-validate']
    const forwarded = request(origin + url, { method, headers }, async (answer) => {
      if (method === 'POST') await Promise.all([setTimeout(delay), isSubmit && proxy.held])
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers))
    })
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()))
    if (isSubmit) incoming.on('end', () => server.emit('post', proxy.posts.push(url)))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return Object.assign(proxy, { origin: `http://127.0.0.1:${server.address().port}` })
}
