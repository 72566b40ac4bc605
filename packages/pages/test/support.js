import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { afterAll, onTestFinished } from 'vitest'
import { writeProject } from '../../../test/support/write.js'

/** The source of a code-behind with this default export. */
export const code = (
  source,
) => `import { action, definePage, forbidden, guard, json, notFound, pipe, redirect } from '@pagewright/pages'
export default ${source}`

/**
 * An app that serves `files`, whose paths start in the pages folder. `before` and `after` may add to it,
 * and `options` may be a function of `at`, which turns such a path into an absolute one.
 */
export function siteWith(files, setup) {
  return startSite(files, setup, onTestFinished)
}

/** Like `siteWith`, for an app that several tests share. Call it outside a test, and call what it returns inside. */
export function shareSite(files, setup) {
  const cleanups = []
  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup()
  })
  let app
  return () => (app ??= startSite(files, setup, (cleanup) => cleanups.push(cleanup)))
}

async function startSite(files, { options, viewOptions, fastify, before, after } = {}, onFinished) {
  const inPages = Object.entries(files).map(([path, content]) => [join('pages', path), content])
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
  onFinished(() => rmSync(root, { recursive: true, force: true }))
  writeProject(root, { 'pages/.keep': '', ...Object.fromEntries(inPages) })
  const at = (path) => join(root, 'pages', path)
  const given = (value) => (typeof value === 'function' ? value(at) : value)

  const app = Fastify(fastify)
  onFinished(() => app.close())
  if (viewOptions !== false) await app.register(views, given(viewOptions))
  await before?.(app, at)
  await app.register(pages, { dir: at('.'), ...given(options) })
  await after?.(app, at)
  await app.ready()
  return Object.assign(app, { at })
}

/** The body of a 200, the target of a redirect, or else the status. */
function summary(status, location, body) {
  return status === 200 ? body : location ? `${status} ${location}` : status
}

/** What the app answers to each of `['/a', 'POST /b']`, by request. */
export async function answers(app, requests) {
  const results = {}
  for (const line of requests) {
    const [url, method = 'GET'] = line.split(' ').reverse()
    const { statusCode, headers, body } = await app.inject({ method, url })
    results[line] = summary(statusCode, headers.location, body)
  }
  return results
}

/** Like `answers`, but over a socket, because `inject` and `fetch` tidy a URL before they send it. */
export async function rawAnswers(app, paths) {
  await app.listen({ host: '127.0.0.1', port: 0 })
  const results = {}
  for (const path of paths) {
    const options = { host: '127.0.0.1', port: app.server.address().port, path, agent: false }
    const response = await new Promise((resolve, reject) => request(options, resolve).on('error', reject).end())
    results[path] = summary(response.statusCode, response.headers.location, (await response.toArray()).join(''))
  }
  return results
}
