import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { data } from '../views/catalog/_data.js'

const dir = fileURLToPath(new URL('../views/catalog', import.meta.url))
const BOOKS = "<%- include('books') %>"

export const contenders = {
  async views(app) {
    await app.register(import('@pagewright/views'), { dir, layout: '_frame', cache: true, output: 'bytes' })
    app.get('/plain', (_, reply) => reply.view({ raw: BOOKS }, data))
    const raw = `${BOOKS}<%= defer('_book', { book }, 'Loading…') %>`
    app.get('/deferred', (_, reply) => reply.view({ raw }, { ...data, book: sleep(500, data.books[0]) }))
  },
}
