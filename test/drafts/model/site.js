// The site on which generated journeys take place. Its database outlives a restart, and notes each run of an action.
import { join } from 'node:path'
import body from '@pagewright/body'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session, { sqliteStore } from '@pagewright/session'
import views from '@pagewright/views'
import Fastify from 'fastify'
import Database from 'libsql'
import { onTestFinished } from 'vitest'
import { code } from '../../forms/support.js'
import { projectWith } from '../../support/files.js'
import { LOGIN_FILES, SECRET } from '../support.js'

const TEMPLATE = `<!doctype html><meta charset="utf-8"><p id="user"><%= request.session.userId %></p><p id="stored"><%= stored %></p>
<form <%= form.attrs() %>><%= form.hidden() %><%= form.summary() %>
<%= form.field('title') %><%= form.field('text', { rows: 3 }) %><%= form.field('file') %>
<% for (const row of form.rows('rows', 0)) { %>
  <%= form.field(row + '[id]', { type: 'hidden' }) %><%= form.field(row + '[name]') %><%= form.removeRow(row, 'Remove ' + row) %>
<% } %>
<%= form.addRow('rows', 'Add') %><%= form.leave('/saved', 'Later') %><button>Save</button></form>`

/** A text that starts with `invalid` is refused by the schema, and one that starts with `taken` by the action. */
const pageWith = (record) =>
  code(`definePage({
  params: { id: 'string' },
  load: ({ request, params }) => ({ stored: ${record ? 'request.server.db.records.get(params.id).file' : "''"} }),
  actions: { default: action(
    z.object({
      title: z.string().regex(/^(?!invalid)/).optional(),
      text: z.string().optional(),
      file: z.file().optional(),
      rows: z.array(z.object({ id: z.string().optional(), name: z.string() })),
    }),
    async ({ request: { server: { db }, headers }, params, changes, fail }) => {
      const file = await changes.file?.text()
      await new Promise(setImmediate)
      if (headers['x-fail']) throw new Error('The database is away.')
      if (changes.title?.startsWith('taken')) return fail({ title: 'It is taken.' })
      const before = ${record ? 'db.records.get(params.id)' : '{ rows: [] }'}
      const after = { ...before, ...changes, file: file ?? before.file }
      after.rows = after.rows.map((row) => ({ ...row, id: row.id ?? 'row' + ++db.lastId }))
      ${record ? 'db.records.set(params.id, after)' : ''}
      return redirect('/saved?n=' + db.runs.push({ post: headers['x-post'], before, after }))
    },
    ${record ? '{ record: async ({ request, params }) => structuredClone(request.server.db.records.get(params.id)) }' : ''}
  ) },
})`)

const FILES = {
  ...LOGIN_FILES,
  'private/new/[id].ejs': TEMPLATE,
  'private/new/[id].ejs.ts': pageWith(false),
  'private/edit/[id].ejs': TEMPLATE,
  'private/edit/[id].ejs.ts': pageWith(true),
}

export async function startSite() {
  const root = projectWith(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`pages/${name}`, text])))
  const dir = join(root, 'pages')
  const db = { records: new Map(), runs: [], lastId: 0 }
  const sqlite = new Database(':memory:')
  let app

  async function restart() {
    await app?.close()
    const options = { secret: SECRET, store: sqliteStore(sqlite) }
    app = Fastify().decorate('db', db).register(session, options).register(body)
    await app
      .register(drafts, { ...options, dir: join(root, 'kept') })
      .register(views, { dir })
      .register(pages, { dir })
  }
  await restart()
  onTestFinished(() => app.close())

  /** A browser never sees the answer to the first click of two, so it neither takes its cookies nor follows it. */
  async function inject(options) {
    const response = await app.inject(options)
    if (!options.headers['x-unseen']) return response
    return Object.assign(response, { statusCode: 200, headers: {} })
  }
  return { db, restart, inject }
}
