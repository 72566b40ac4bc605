import { join } from 'node:path'
import { findExample } from '../support/examples.js'
import { folderWith, repository } from '../support/files.js'
import { startServer } from '../support/process.js'

export * from './client.js'

/** The example as `npm start` runs it, on a database of its own. */
export function startHelpdesk({ env, ...options } = {}) {
  const own = { NODE_ENV: 'production', DATABASE_FILE: join(folderWith(), 'helpdesk.db') }
  return startServer(findExample('helpdesk/server'), {
    cwd: repository,
    env: { ...own, ...env },
    ...options,
  })
}
