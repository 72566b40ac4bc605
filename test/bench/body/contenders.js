import { join } from 'node:path'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import body, { moveFile } from '@pagewright/body'
import qs from 'qs'

/** Without these, qs would drop fields and turn long arrays into objects. */
export const parseWithQs = (text) => qs.parse(text, { parameterLimit: Number.POSITIVE_INFINITY, arrayLimit: 10_000 })

function serving(plugin, options) {
  return async (app) => {
    await app.register(plugin, options)
    app.post('/last-row', async (request) => request.body.rows.at(-1))
    app.post('/count', async (request) => Object.keys(request.body).length)
  }
}

export const contenders = {
  body: serving(body),
  '@fastify/formbody + qs': serving(formbody, { parser: parseWithQs }),
  '@fastify/multipart': serving(multipart, { attachFieldsToBody: 'keyValues' }),
  "Fastify's JSON": serving(async () => {}),

  async uploads(app) {
    const dir = new URL(import.meta.url).searchParams.get('dir')
    await app.register(body, { tempDir: dir, limits: { fileSize: '2GB', uploadSize: '2GB' } })
    app.get('/memory', async () => ({ now: process.memoryUsage.rss(), peak: process.resourceUsage().maxRSS * 1024 }))
    app.post('/upload', (request) => moveFile(request.body.file, join(dir, 'kept')).then(() => 'kept'))
  },
}
