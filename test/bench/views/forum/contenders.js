import { fileURLToPath } from 'node:url'
import { forum } from '../by-hand.js'
import { createCompiledContenders } from '../peers/compiled.js'
import { shared, thread } from './data.js'

const [dir, peers] = ['.', '../peers'].map((name) => fileURLToPath(new URL(name, import.meta.url)))

const serving = (plugin, page, optionsOf) => async (app) => {
  await app.register(import(plugin), { defaultContext: shared, ...optionsOf() })
  app.get('/thread', (_, reply) => reply.view(page, thread))
}

const views = (output) => serving('@pagewright/views', 'thread', () => ({ dir, layout: 'layout', cache: true, output }))
const fastifyView = (page, optionsOf) => serving('@fastify/view', page, () => ({ production: true, ...optionsOf() }))

export const contenders = {
  views: views('string'),
  'views as bytes': views('bytes'),
  ...createCompiledContenders('/thread', 'thread', { ...shared, ...thread }, ({ title, site }) => `${title} – ${site}`),
  '@fastify/view + ejs': fastifyView('thread.ejs', () => ({
    engine: { ejs: import('ejs') },
    options: { cache: true },
    root: dir,
    layout: 'layout.ejs',
  })),
  '@fastify/view + Pug': fastifyView('thread.pug', () => ({
    engine: { pug: import('pug') },
    options: { compileDebug: false, self: true },
    root: peers,
  })),
  async 'template literals'(app) {
    app.get('/thread', (_, reply) => reply.type('text/html; charset=utf-8').send(forum(thread)))
  },
}
