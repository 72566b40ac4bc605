import { fileURLToPath } from 'node:url'
import { writePage } from './by-hand.js'
import { listEvents, timeZone, user } from './data.js'

const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const secret = 'a secret for the benchmark, 32 bytes or more'
const HTML = 'text/html; charset=utf-8'

const site =
  (output, { isCached } = {}) =>
  async (app) => {
    const { default: session, memoryStore } = await import('@pagewright/session')
    await app.register(session, { secret, store: memoryStore() })
    await app.register(import('@pagewright/i18n'), { locales: ['en', 'de'], dir: here('locales'), timeZone })
    await app.register(import('@pagewright/views'), { timeZone, currency: 'EUR', output })
    if (isCached) await app.register(import('@pagewright/cache'))
    // A page in `folders` takes the place of the one in `dir`.
    const folders = isCached ? { '/': here('cached') } : undefined
    await app.register(import('@pagewright/pages'), { dir: here('pages'), folders, localePrefix: true })
    app.get('/login', (request) => {
      request.session.user = user
      return 'Welcome'
    })
  }

export const contenders = {
  Pagewright: site('bytes'),
  'Pagewright, as strings': site('string'),
  'Pagewright, cached': site('bytes', { isCached: true }),

  'a constant buffer'(app) {
    const page = Buffer.from(writePage(listEvents()))
    app.get('/de/events', (_, reply) => reply.type(HTML).send(page))
  },

  // It has no session to read, and no router for locales.
  'template literals'(app) {
    app.get('/de/events', (_, reply) => reply.type(HTML).send(writePage(listEvents(), user)))
  },
}
