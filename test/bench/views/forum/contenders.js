import { fileURLToPath } from 'node:url'
import { forum } from '../by-hand.js'
import { createCompiledContenders } from '../peers/compiled.js'
import { shared, thread } from './data.js'

const [dir, peers] = ['.', '../peers'].map((name) => fileURLToPath(new URL(name, import.meta.url)))

const serving = (plugin, page, optionsOf) => async (app) => {
  await app.register(import(plugin), { production: true, defaultContext: shared, ...optionsOf() })
  app.get('/thread', (_, reply) => reply.view(page, thread))
}

const withEjs = () => ({ engine: { ejs: import('ejs') }, options: { cache: true }, root: dir, layout: 'layout.ejs' })

export const contenders = {
  views: serving('@pagewright/views', 'thread.ejs', withEjs),
  'views as bytes': serving('@pagewright/views', 'thread.ejs', () => ({ ...withEjs(), output: 'bytes' })),
  ...createCompiledContenders('/thread', 'thread', { ...shared, ...thread }, ({ title, site }) => `${title} – ${site}`),
  '@fastify/view + ejs': serving('@fastify/view', 'thread.ejs', withEjs),
  '@fastify/view + Pug': serving('@fastify/view', 'thread.pug', () => ({
    engine: { pug: import('pug') },
    options: { compileDebug: false, self: true },
    root: peers,
  })),
  async 'template literals'(app) {
    app.get('/thread', (_, reply) => reply.type('text/html; charset=utf-8').send(forum(thread)))
  },
}
