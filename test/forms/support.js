import { join } from 'node:path'
import body from '@pagewright/body'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { projectWith } from '../support/files.js'

/** The source of a code-behind. Its actions can call `save(context)`, which adds their data to `app.saved`. */
export const code = (source) => `import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { type } from 'arktype'
import * as b from 'valibot'
import { z } from 'zod'
const save = ({ request, data }) => void request.server.saved.push(data)
export default ${source}`

export async function siteWith(files, { before, viewOptions, options } = {}) {
  const dir = join(
    projectWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`pages/${name}`, text]))),
    'pages',
  )
  const app = Fastify({ forceCloseConnections: true }).decorate('saved', [])
  onTestFinished(() => app.close())
  await before?.(app)
  await app.register(body).register(views, { dir, ...viewOptions })
  await app.register(pages, { dir, ...options })
  await app.ready()
  return app
}
