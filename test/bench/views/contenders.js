// The same pages, served in each of the ways that the benchmark compares.
import { fileURLToPath } from 'node:url'
import { catalog, frame, small } from './by-hand.js'
import { catalogOf, data } from './catalog/_data.js'
import { createCompiledContenders } from './peers/compiled.js'

const [dir, peers] = ['catalog', 'peers'].map((name) => fileURLToPath(new URL(name, import.meta.url)))
/** One character beyond Latin-1 makes V8 keep a whole page in two bytes a character. */
const wide = { ...data, heading: 'Books – new this week' }
const large = catalogOf(5000)

const fastifyView = (page, optionsOf) => async (app) => {
  await app.register(import('@fastify/view'), { production: true, root: peers, ...(await optionsOf()) })
  app.get('/books', (_, reply) => reply.view(page, data))
  app.get('/wide', (_, reply) => reply.view(page, wide))
}

const views = (output) => async (app) => {
  await app.register(import('@pagewright/views'), { dir, layout: '_frame', cache: true, output })
  app.get('/books', (_, reply) => reply.view('books', data))
  app.get('/wide', (_, reply) => reply.view('books', wide))
  app.get('/shelf/:id', async ({ params }, reply) => reply.view('shelf', { ...data, heading: `Shelf ${params.id}` }))
  app.get('/small', (_, reply) => reply.view('small', data))
  app.get('/large', (_, reply) => reply.view('books', large))
}

export const contenders = {
  ...createCompiledContenders('/wide', 'books', wide, ({ heading }) => heading),

  // `cache` is what keeps ejs from reading and compiling the row again for every include.
  '@fastify/view + ejs': fastifyView('books.ejs', () => ({
    engine: { ejs: import('ejs') },
    options: { cache: true },
    root: dir,
    layout: '_frame.ejs',
  })),

  '@fastify/view + Eta': fastifyView('books.eta', async () => {
    const { Eta } = await import('eta')
    return { engine: { eta: new Eta({ cache: true, autoTrim: false }) }, layout: 'frame.eta' }
  }),

  // Its row is a mixin and its layout is built in, which is how Pug is written. `self` spares it a lookup of each name.
  '@fastify/view + Pug': fastifyView('books.pug', () => ({
    engine: { pug: import('pug') },
    options: { compileDebug: false, self: true },
  })),

  async 'template literals'(app) {
    const send = (reply, html) => reply.type('text/html; charset=utf-8').send(html)
    app.get('/books', (_, reply) => send(reply, frame(data, catalog(data))))
    app.get('/wide', (_, reply) => send(reply, frame(wide, catalog(wide))))
    app.get('/small', (_, reply) => send(reply, frame(data, small(data))))
    app.get('/large', (_, reply) => send(reply, frame(large, catalog(large))))
  },

  views: views('string'),
  'views as bytes': views('bytes'),

  async pages(app) {
    await app.register(import('@pagewright/views'), { dir, layout: '_frame', cache: true })
    await app.register(import('@pagewright/pages'), { dir })
  },
}
