// The benchmark uses these too, so this file must not import Vitest.
import { join } from 'node:path'
import { repository } from '../../../test/support/write.js'

export const bin = join(repository, 'packages/cli/bin.js')

export const APP = `import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(views)
  await app.register(pages)
}
`
