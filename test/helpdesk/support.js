import { once } from 'node:events'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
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

/** Stands before a server, and holds back the answer to each post. `nextPost()` waits for one that is no live check. */
export async function startSlowProxy(origin, delay) {
  const proxy = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming
    const forwarded = request(origin + url, { method, headers }, (answer) => {
      const send = () => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers))
      setTimeout(send, method === 'POST' ? delay : 0)
    })
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()))
    if (method === 'POST' && !headers['pagewright-validate']) incoming.on('end', () => proxy.emit('post'))
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close().closeAllConnections())
  return { origin: `http://127.0.0.1:${proxy.address().port}`, nextPost: () => once(proxy, 'post') }
}
