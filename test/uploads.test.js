import { join } from 'node:path'
import body from '@pagewright/body'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { projectWith } from './support/files.js'

const files = {
  'pages/about.ejs': 'About',
  'pages/photos.ejs.js': `
    import { definePage } from '@pagewright/pages'
    export default definePage({
      route: { config: { body: { fileSize: 5 } } },
      methods: { POST: async ({ request }) => new Response(await request.body.rows[0].photo.text()) },
    })`,
}

test.each(['before', 'after'])('registered %s pages, it parses for them with their own limits', async (order) => {
  const app = Fastify()
  onTestFinished(() => app.close())
  if (order === 'before') await app.register(body)
  await app.register(views)
  await app.register(pages, { dir: join(projectWith(files), 'pages') })
  if (order === 'after') await app.register(body)

  function post(url, content) {
    const payload = new FormData()
    payload.append('rows[0][photo]', new File([content], 'a.txt'))
    return app.inject({ method: 'POST', url, payload })
  }
  expect((await post('/photos', 'small')).body).toBe('small')
  expect((await post('/photos', 'larger')).statusCode).toBe(413)
  expect((await post('/nowhere', 'larger')).statusCode).toBe(404)
})
