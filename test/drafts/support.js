import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import drafts from '@pagewright/drafts'
import session from '@pagewright/session'
import { code, siteWith } from '../forms/support.js'
import { projectWith } from '../support/files.js'

export const SECRET = 'a secret for the tests of drafts, with 32 bytes or more'

export const fileOf = (name, text = `the bytes of ${name}`) => new File([text], name, { type: 'text/plain' })

/** A template with one form. `more` goes before its Save button. */
export const formWith = (names, more = '') => `<!doctype html><meta charset="utf-8">
<form <%= form.attrs() %>><%= form.hidden() %><%= form.summary() %>
${names.map((name) => `<%= form.field('${name}') %>`).join('\n')}${more}<button>Save</button></form>`

/** A login for any name, and a guard for all pages in `private/`. */
export const LOGIN_FILES = {
  'login.ejs': formWith(['name']),
  'login.ejs.ts':
    code(`definePage({ actions: { default: action(z.object({ name: z.string() }), async ({ request, data }) => {
    await request.session.login(data.name)
    return redirect(request.query.next ?? '/saved')
  }) } })`),
  'logout.ejs.ts': code(
    `definePage({ load: async ({ request }) => { await request.session.destroy(); return redirect('/login') } })`,
  ),
  'saved.ejs': '<h1>Saved <%= request.query.n %></h1>',
  'private/_middleware.ts': code(
    `async (request, _reply, next) => request.session.userId ? next() : redirect('/login?next=' + encodeURIComponent(request.url))`,
  ),
}

const FILES = {
  ...LOGIN_FILES,
  ...Object.fromEntries(
    ['note', 'private/note'].flatMap((name) => [
      [`${name}.ejs`, formWith(['title', 'text', 'password', 'file'], `<%= form.leave('/saved', 'Later') %>`)],
      [
        `${name}.ejs.ts`,
        code(`definePage({ actions: { default: action(
          v.form({ title: v.text(v.stringLength({ max: 10 })), text: v.text().optional(), password: v.text().optional(), file: v.file().optional() }),
          async ({ request: { server }, data, fail }) => {
            await server.hooks.beforeSave?.(data)
            if (data.title === 'taken') return fail({ title: 'It is taken.' })
            server.saved.push({ ...data, ...(data.file && { file: data.file.name + ': ' + (await data.file.text()) }) })
            return redirect('/saved?n=' + server.saved.length)
          }) } })`),
      ],
    ]),
  ),
}

/**
 * A site with a login, and a form at `/note` and `/private/note`. Its action awaits `app.hooks.beforeSave`, and adds its
 * data to `app.saved`. `app.listFiles()` gives the files that wait.
 */
export function siteWithDrafts({ files, before, sessionOptions, ...options } = {}) {
  const dir = options.dir ?? join(projectWith({ 'kept/.keep': '' }), 'kept')
  return siteWith(
    { ...FILES, ...files },
    {
      async before(app) {
        app.decorate('hooks', {}).decorate('listFiles', () => readdirSync(dir).filter((name) => name !== '.keep'))
        await app.register(session, { secret: SECRET, ...sessionOptions })
        await app.register(drafts, { secret: SECRET, dir, ...options })
        await before?.(app)
      },
    },
  )
}

export async function logIn(client, name = 'ada') {
  return (await client.get('/login')).submit({ name })
}
