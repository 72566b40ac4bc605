import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { repository } from '../../../test/support/write.js'

export const bin = join(repository, 'packages/cli/bin.js')

/** Runs the command to its end. */
export function pagewright(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], { cwd, encoding: 'utf8' })
  return { status, stdout, stderr }
}

export const APP = `import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(views)
  await app.register(pages)
}
`
