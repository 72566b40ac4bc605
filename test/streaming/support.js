import { join } from 'node:path'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { projectWith } from '../support/files.js'
import { createGate } from '../support/stream.js'

export const code = (source) => `import { definePage, sse } from '@pagewright/pages'\nexport default ${source}`

const FILES = {
  '_layout.ejs': '<!doctype html><html><head><%= headLink() %></head><body><%- body %></body></html>',
  '_part.ejs': '<b><%= value %></b>',
}

/** Templates get `gate(name)`, a promise that the test settles through `site.gate(name)`. */
export async function serve(files, { before, fastify, viewOptions } = {}) {
  const sources = Object.entries({ ...FILES, ...files }).map(([name, text]) => [`pages/${name}`, text])
  const dir = join(projectWith(Object.fromEntries(sources)), 'pages')
  const logged = []
  const logger = {
    level: 'warn',
    stream: { write: (line) => logged.push(JSON.parse(line).err?.message ?? JSON.parse(line).msg) },
  }
  const gates = new Map()
  const gate = (name) => gates.get(name) ?? gates.set(name, createGate()).get(name)

  const app = Fastify({ logger, ...fastify })
    .decorate('gate', gate)
    .decorate('seen', [])
  onTestFinished(() => {
    app.server.closeAllConnections?.()
    return app.close()
  })
  await app.register(views, { dir, defaultContext: { gate: (name) => gate(name).promise }, ...viewOptions })
  await before?.(app)
  await app.register(pages, { dir })
  return { app, dir, gate, logged, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}
