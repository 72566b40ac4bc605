// A signed-in visitor posts an order with three mistakes, and gets the form back.
import { fileURLToPath } from 'node:url'
import qs from 'qs'
import { z } from 'zod'
import { fields, MESSAGES } from './order.js'

const [ours, peers] = ['ours', 'peers'].map((name) => fileURLToPath(new URL(name, import.meta.url)))
const secret = 'a secret for the benchmark, 32 bytes or more'
const user = { id: 7, name: 'Ada' }

const text = z.string().trim().min(1, MESSAGES.required).max(100)
const order = z.object({
  name: text,
  email: z.email(MESSAGES.email),
  address: z.object({ street: text, city: text }),
  rows: z.array(z.object({ sku: text, qty: z.coerce.number().int().min(1, MESSAGES.quantity).max(99) })),
})

/** What the peers' template needs of each field, worked out once, so that they print the bytes that we do. */
const inputs = fields.map((name) => {
  const path = name.split(/[[\]]+/).filter(Boolean)
  const [type, limits] = {
    email: ['', ' pattern=".*@.*" inputmode="email"'],
    qty: ['type="number" ', ' min="1" max="99" step="1"'],
  }[path.at(-1)] ?? ['', ' maxlength="100"']
  const required = path[0] === 'rows' ? '' : ' required'
  return { name, path, key: path.join('.'), id: `default-${path.join('-')}-error`, type, required, limits }
})

function refusalOf(body, session) {
  const errors = new Map(order.safeParse(body).error.issues.map(({ path, message }) => [path.join('.'), message]))
  const filled = inputs.map((input) => ({
    ...input,
    value: input.path.reduce((at, step) => at?.[step], body),
    error: errors.get(input.key),
  }))
  return { fields: filled, user: session.user }
}

const logIn = (request) => {
  request.session.user = user
  return 'Welcome'
}

const pagewright = (hasDrafts) => async (app) => {
  const { default: session, memoryStore } = await import('@pagewright/session')
  await app.register(session, { secret, store: memoryStore() })
  for (const name of ['body', 'validation']) await app.register(import(`@pagewright/${name}`))
  await app.register(import('@pagewright/views'), { defaultContext: { hasDrafts } })
  if (hasDrafts) await app.register(import('@pagewright/drafts'), { secret })
  await app.register(import('@pagewright/pages'), { dir: ours })
  app.get('/login', logIn)
}

export const contenders = {
  Pagewright: pagewright(false),
  'Pagewright with drafts': pagewright(true),

  async 'Fastify stack'(app) {
    await app.register(import('@fastify/cookie'))
    await app.register(import('@fastify/session'), { secret, cookie: { secure: false }, rolling: false })
    await app.register(import('@fastify/formbody'), { parser: (body) => qs.parse(body) })
    await app.register(import('@fastify/view'), {
      engine: { ejs: import('ejs') },
      root: peers,
      layout: 'layout.ejs',
      production: true,
      options: { cache: true },
    })
    app.get('/login', logIn)
    app.post('/order', (request, reply) => reply.code(422).view('order.ejs', refusalOf(request.body, request.session)))
  },

  async 'Express stack'() {
    const [{ default: express }, { default: session }] = await Promise.all([
      import('express'),
      import('express-session'),
    ])
    return express()
      .set('views', peers)
      .set('view engine', 'ejs')
      .set('etag', false)
      .disable('x-powered-by')
      .use(session({ secret, resave: false, saveUninitialized: false }), express.urlencoded({ extended: true }))
      .get('/login', (request, response) => response.send(logIn(request)))
      .post('/order', (request, response) => {
        const data = refusalOf(request.body, request.session)
        response.render('order', data, (_error, body) => response.status(422).render('layout', { ...data, body }))
      })
  },
}
