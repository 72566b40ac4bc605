// The test client on a site that has all the plugins that a form meets.
import body from '@pagewright/body'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import { createClient } from '@pagewright/testing'
import validation from '@pagewright/validation'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { projectWith } from './support/files.js'

const FILES = {
  'pages/order.ejs': `<h1><%= flash('notice').join() %></h1>
    <form <%= form.attrs() %>>
      <%= form.message() %>
      <input <%= form.attrs('email') %>> <%= form.message('email') %>
      <input <%= form.attrs('photo') %>> <%= form.message('photo') %>
      <% for (const row of form.rows('rows', 2)) { %>
        <input <%= form.attrs(row + '[sku]') %>> <input <%= form.attrs(row + '[count]') %>> <%= form.message(row) %>
      <% } %>
      <button>Order</button>
    </form>`,
  'pages/order.ejs.ts': `import { action, definePage } from '@pagewright/pages'
    import { z } from 'zod'
    const order = z.object({
      email: z.email('No address.'),
      photo: z.file().optional(),
      rows: z.array(z.object({ sku: z.string().min(2, 'Too short.'), count: z.number().max(9, 'Too many.') })),
    })
    export default definePage({
      actions: {
        default: action(order, async ({ data, request, fail }) => {
          if (data.rows.length === 0) return fail('Order something.')
          request.session.flash('notice', data.rows[0].count + ' ' + (await data.photo?.text()))
        }),
      },
    })`,
}

async function visit() {
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(session, { secret: 'x'.repeat(32), cookie: { name: '__Host-session' } })
  for (const plugin of [body, validation, views]) await app.register(plugin)
  await app.register(pages, { dir: `${projectWith(FILES)}/pages` })
  return createClient(app).get('/order')
}

test('a failed form has its errors by name, and can be corrected and sent with a file', async () => {
  let page = await (await visit()).submit({ email: 'nobody', rows: [{ sku: 'a', count: 10 }] })
  expect([page.status, page.formData().get('email')]).toEqual([422, 'nobody'])
  expect(page.errors).toEqual({ email: 'No address.', 'rows[0][sku]': 'Too short.', 'rows[0][count]': 'Too many.' })

  page = await page.submit({
    email: 'a@example.com',
    rows: [{ sku: 'ab', count: 3 }],
    photo: new File(['cats'], 'a.txt'),
  })
  expect([page.status, page.url, page.text('h1'), page.errors]).toEqual([200, '/order', '3 cats', {}])
})

test('the message of the whole form is under the empty name', async () => {
  expect((await (await visit()).submit({ email: 'a@example.com' })).errors).toEqual({ '': 'Order something.' })
})

test('a test can play another site', async () => {
  const page = await (await visit()).submit({}, { headers: { 'sec-fetch-site': 'cross-site' } })
  expect(page.status).toBe(403)
})
