// The pages of the browser tests. Their forms are the same in each way of posting them.
import { code } from '../../forms/support.js'
import { LOGIN_FILES } from '../support.js'

const htmx = (library) => ({ library, form: 'hx-post="" hx-target="#main" hx-swap="outerHTML"' })

/** `form` and `body` are attributes. Only `live` has our script, so that the others show what the server does alone. */
export const WAYS = {
  'no JavaScript': { javaScriptEnabled: false },
  plain: {},
  live: { inForm: '<%= form.live() %>' },
  htmx: htmx('htmx'),
  'htmx 2': {
    ...htmx('htmx2'),
    head: `<meta name="htmx-config" content='{"responseHandling":[{"code":"2..|422","swap":true},{"code":"...","error":true}]}'>`,
  },
  'htmx boost': { library: 'htmx', form: 'action="<%= request.originalUrl %>"', body: 'hx-boost:inherited="true"' },
  Turbo: { library: 'turbo' },
}

const ticket = `definePage({ actions: {
  default: action(
    v.form({
      title: v.text(v.stringLength({ max: 10 })),
      text: v.text().optional(),
      file: v.file(v.fileSize({ max: '1kB' })).optional(),
      rows: v.list(v.form({ name: v.text() })).default([]),
    }),
    async ({ request: { server: { db } }, data, fail }) => {
      await db.wait()
      if (data.title === 'taken') return fail({ title: 'It is taken.' })
      if (data.title === 'broken' && (await db.add('failures', 1)) === 1) throw new Error('Broken.')
      return redirect('/saved?n=' + (await db.add('tickets', { ...data, file: await data.file?.text() })))
    },
    { fragment: 'main' },
  ),
  close: action(({ request }) => request.server.db.add('closed', 1).then(() => {}), { fragment: 'main' }),
} })`

const event = `definePage({ actions: { default: action(
  z.object({ title: z.string(), text: z.string(), rows: z.array(z.object({ id: z.string().optional(), name: z.string() })) }),
  async ({ request: { server: { db } }, changes }) => {
    const event = { ...(await db.get('event')), ...changes }
    await db.wait()
    await db.set('event', { ...event, rows: event.rows.map((row) => ({ id: crypto.randomUUID(), ...row })) })
    return redirect('/saved')
  },
  { fragment: 'main', record: ({ request }) => request.server.db.get('event') },
) } })`

const signUp = `definePage({ actions: { default: action(z.object({ name: z.string() }), async ({ request, data, fail }) => {
  if ((await request.server.db.add('users', data.name)) > 1) return fail('There is an account already.')
  await request.session.login(data.name)
  return redirect('/private/home')
}, { fragment: 'main' }) } })`

const unlock = `definePage({ actions: { default: action(z.object({ password: z.string() }), async ({ request }) => {
  await request.session.login('ada')
  return redirect('/private/home')
}) } })`

const people = `definePage({ actions: { default: action(
  z.object({ name: z.string().max(5) }),
  ({ request, key, data }) => request.server.db.set('person ' + key, data),
  { fragment: 'main', record: async ({ request, key }) => (await request.server.db.get('person ' + key)) ?? { name: 'No ' + key } },
) } })`

const mail = `definePage({ actions: { default: action(z.object({ ids: z.array(z.int()), sure: z.boolean() }),
  async ({ request, data, keep }) => {
    if (!data.sure) return keep({ count: data.ids.length })
    return redirect('/saved?n=' + (await request.server.db.add('deleted', data.ids)))
  }, { fragment: 'main' }) } })`

const address = `definePage({ actions: { default: action(
  z.object({ street: z.string(), country: z.enum(['US', 'DE']).default('US'), state: z.string().default('Ohio') }),
  () => redirect('/saved'), { fragment: 'main' }) } })`

const cart = `definePage({ actions: { default: action(async ({ request }) => {
  await request.server.db.wait()
  return { count: await request.server.db.add('cart', 1) }
}, { fragment: 'count' }) } })`

const ROWS = `<% for (const row of form.rows('rows', 0)) { %>ID<%= form.field(row + '[name]') %><% } %><%= form.addRow('rows', 'Add a row') %>`

export function createPages({ library, head = '', body = '', form = '', inForm = '' }) {
  const formWith = (fields, more = '') => `<form <%= form.attrs() %> ${form} ${more}>
    <%= form.hidden() %>${inForm}<%= form.summary() %>${fields}<button>Save</button></form>`
  const main = (html) => `<% fragment('main') %><main id="main">${html}</main><% stop() %>`
  const fields = (...names) => names.map((name) => `<%= form.field('${name}') %>`).join('')
  const ticketForm = formWith(
    `${fields('title', 'text', 'file')}${ROWS.replace('ID', '')}<%= form.leave('/private/home', 'Back') %>
    <button name="_action" value="close" formnovalidate>Close</button>`,
    form.includes('hx-post') ? 'hx-encoding="multipart/form-data"' : '',
  )
  const pages = {
    'private/ticket': [main(ticketForm), ticket],
    ticket: [main(ticketForm), ticket],
    'private/event': [
      main(
        formWith(fields('title', 'text') + ROWS.replace('ID', `<%= form.field(row + '[id]', { type: 'hidden' }) %>`)),
      ),
      event,
    ],
    signup: [main(formWith(fields('name'))), signUp],
    unlock: [`<form method="post">${fields('password')}<button>Log in</button></form>`, unlock],
    people: [
      main(`<% for (const id of [1, 2, 3]) { const form = forms.default.for(id) %>${formWith(fields('name'))}<% } %>`),
      people,
    ],
    mail: [
      main(
        formWith(`<%= form.field('ids', { choices: [1, 2, 3] }) %>
        <% if (locals.count) { %><p>Delete these <%= count %>?</p><button name="sure" value="1">Yes</button><% } %>`),
      ),
      mail,
    ],
    address: [
      main(
        formWith(`${fields('street', 'country')}<%= form.refresh('Update') %>
        <%= form.field('state', { choices: form.value('country') === 'DE' ? ['Bayern'] : ['Ohio'] }) %>`),
      ),
      address,
    ],
    cart: [
      `<form method="post" hx-post="" hx-target="#count"><%= form.hidden() %><button>Add one</button></form>
      <p id="count"><% fragment('count') %>In the cart: <%= locals.count ?? 0 %><% stop() %></p>`,
      cart,
    ],
  }
  return {
    ...LOGIN_FILES,
    'login.ejs': `<form method="post">${fields('name')}<button>Log in</button></form>`,
    'private/home.ejs': '<h1>Hello <%= request.session.userId %></h1><a href="/private/ticket">Continue</a>',
    '_layout.ejs': `<!doctype html><html><head><meta charset="utf-8"><link rel="icon" href="data:,">${head}
      ${library ? `<script src="/${library}"></script>` : ''}</head><body ${body}><%- body %></body></html>`,
    ...Object.fromEntries(
      Object.entries(pages).flatMap(([name, [template, source]]) => [
        [`${name}.ejs`, template],
        [`${name}.ejs.js`, code(source)],
      ]),
    ),
  }
}
