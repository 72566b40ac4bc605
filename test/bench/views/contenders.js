// The same page, served in each of the ways that the benchmark compares.
import { fileURLToPath } from 'node:url'
import { data } from './catalog/_data.js'

const dir = fileURLToPath(new URL('catalog', import.meta.url))

const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&#34;', "'": '&#39;' }
const SPECIAL = /[&<>"']/

function esc(value) {
  const text = String(value)
  return SPECIAL.test(text) ? text.replace(/[&<>"']/g, (char) => ENTITIES[char]) : text
}

function byHand({ heading, visitor, books }) {
  let rows = ''
  for (const { id, title, note, price, copies } of books) {
    rows += `<tr><td><a href="/b/${esc(id)}">${esc(title)}</a></td><td>${esc(note)}</td><td>${esc(price)}</td><td>${copies ? `${esc(copies)} here` : 'on order'}</td></tr>`
  }
  return `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${esc(heading)}</title></head><body><nav>Signed in as ${esc(visitor.name)}</nav><main><h1>${esc(heading)}</h1><table>${rows}</table>\n</main></body></html>\n`
}

export const contenders = {
  async '@fastify/view + ejs'(app) {
    // `cache` is what keeps ejs from reading and compiling the row again for every include.
    const options = { engine: { ejs: import('ejs') }, production: true, options: { cache: true } }
    await app.register(import('@fastify/view'), { ...options, root: dir, layout: '_frame.ejs' })
    app.get('/books', (_, reply) => reply.view('books.ejs', data))
  },

  async 'template literals'(app) {
    app.get('/books', (_, reply) => reply.type('text/html; charset=utf-8').send(byHand(data)))
  },

  async views(app) {
    await app.register(import('@pagewright/views'), { dir, layout: '_frame', cache: true })
    app.get('/books', (_, reply) => reply.view('books', data))
  },

  async pages(app) {
    await app.register(import('@pagewright/views'), { dir, layout: '_frame', cache: true })
    await app.register(import('@pagewright/pages'), { dir })
  },
}
