// A site of plain routes and template literals. It imports nothing of the test runner, so a child process can serve it.
import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'

export const SECRET = 'a secret for the tests of drafts, with 32 bytes or more'

export const note = v.form({
  title: v.text(v.stringLength({ max: 10 })),
  text: v.text().optional(),
  pin: v.password().optional(),
  file: v.file().optional(),
})
const item = v.form({ name: v.text(), place: v.text() })

const writePage = (form, names, more = '') => `<!doctype html><meta charset="utf-8">
<form ${form.attrs()}>${form.hidden()}${form.summary()}${names.map((name) => form.field(name)).join('')}
<button>Save</button>${more}</form>`

const writeNote = (reply, form) =>
  reply.type('text/html').send(writePage(form, ['title', 'text', 'pin', 'file'], form.leave('/saved', 'Later')))

/**
 * Adds a form at `/note`, whose action awaits `site.beforeSave` and gives its data to `site.save`, and one at `/item` that
 * edits what `site.readItem` gives. While `site.isClosed`, a guard turns the posts of a note away. The header `x-user` logs in.
 */
export function addRoutes(app, site) {
  const { show = writeNote } = site
  app.addHook('onRequest', async (request) => {
    request.user = request.headers['x-user']
  })
  const preHandler = async (_request, reply) => site.isClosed && reply.redirect('/closed', 303)

  for (const url of ['/saved', '/closed']) app.get(url, (_request, reply) => reply.type('text/html').send('<h1>Page'))
  app.get('/note', (request, reply) => show(reply, createForm(note, { request })))
  app.post('/note', { preHandler }, async (request, reply) => {
    const form = createForm(note, { request })
    const { valid, value } = await form.read(request.body)
    if (valid && value.title === 'taken') form.fail({ title: 'It is taken.' })
    if (!valid || form.failed) return show(reply.code(form.failed ? 422 : 200), form)
    await site.beforeSave?.(value, request)
    const file = value.file && `${value.file.name}: ${await value.file.text()}`
    const count = await site.save({ ...value, ...(file && { file }) })
    return site.answer ? site.answer(reply, count) : reply.redirect(`/saved?n=${count}`, 303)
  })

  const showItem = (reply, form) => reply.type('text/html').send(writePage(form, ['name', 'place']))
  app.get('/item', async (request, reply) =>
    showItem(reply, createForm(item, { request, record: await site.readItem() })),
  )
  app.post('/item', async (request, reply) => {
    const form = createForm(item, { request, record: () => site.readItem() })
    const { valid, value } = await form.read(request.body)
    if (!valid) return showItem(reply.code(422), form)
    await site.writeItem(value)
    return reply.redirect('/saved', 303)
  })
}
