// Builds an app from the code of a guide.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import body from '@pagewright/body'
import cache from '@pagewright/cache'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import { createClient } from '@pagewright/testing'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { onTestFinished } from 'vitest'
import { projectWith, repository } from '../support/files.js'

const LAYOUT = `<!doctype html><meta charset="utf-8"><% for (const notice of flash('notice')) { %><output><%= notice %></output><% } %><%- body %>`
const secret = 'a secret for the apps of the guides, 32 bytes'

/**
 * The files of a guide. A block of code is a file if its first line names one, and a later block replaces an earlier one.
 * With `upTo`, the guide is read only as far as that heading.
 */
export function readGuide(name, upTo) {
  const [text] = readFileSync(join(repository, `docs/guides/${name}.md`), 'utf8').split(`\n## ${upTo}\n`)
  const blocks = text.matchAll(/^```\w+\n((?:\/\/|<%#) (\S+\.(?:[cm]?[jt]s|ejs))\b.*?)^```/gms)
  return Object.fromEntries(Array.from(blocks, ([, code, path]) => [path, code]))
}

/** A client for the pages of a guide, in an app with the usual plugins. */
export function startGuide(name, upTo) {
  return startSite(projectWith({ 'pages/_layout.ejs': LAYOUT, 'pages/index.ejs': 'Home', ...readGuide(name, upTo) }))
}

/** The same, for a project that the test has prepared. */
export async function startSite(root) {
  const app = Fastify().register(session, { secret }).register(body)
  onTestFinished(() => app.close())
  app.register(drafts, { secret, dir: join(root, 'kept') })
  await app
    .register(cache)
    .register(views)
    .register(pages, { dir: join(root, 'pages') })
  return createClient(app)
}
