// Builds an app from the code of a guide.
import { cpSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import body from '@pagewright/body'
import cache from '@pagewright/cache'
import drafts from '@pagewright/drafts'
import pages from '@pagewright/pages'
import session from '@pagewright/session'
import { createClient } from '@pagewright/testing'
import views from '@pagewright/views'
import Fastify from 'fastify'
import { onTestFinished, vi } from 'vitest'
import { projectWith, repository, writeFiles } from '../support/files.js'

const LAYOUT = `<!doctype html><meta charset="utf-8"><% for (const notice of flash('notice')) { %><output><%= notice %></output><% } %><%- body %>`
const secret = 'a secret for the apps of the guides, 32 bytes'

export const readText = (name) => readFileSync(join(repository, `docs/guides/${name}.md`), 'utf8')

/** The guides import from the root package, which the repository does not install for itself. */
const scopeImports = (code) => code.replaceAll("'pagewright/", "'@pagewright/")

/**
 * The files of a guide, as written. A block of code is a file if its first line names one, and a later block replaces an
 * earlier one. With `upTo`, the guide is read only as far as that heading.
 */
export function readFiles(name, upTo) {
  const [text] = readText(name).split(`\n## ${upTo}\n`)
  const blocks = text.matchAll(/^```\w+\n((?:\/\/|<%#|\/\*) (\S+\.(?:[cm]?[jt]s|ejs|css|json))\b.*?)^```/gms)
  return Object.fromEntries(Array.from(blocks, ([, code, path]) => [path, code]))
}

/** The same files, for a project that uses the repository's packages. */
export function readGuide(name, upTo) {
  return Object.fromEntries(Object.entries(readFiles(name, upTo)).map(([path, code]) => [path, scopeImports(code)]))
}

/** The starter's `app.ts`, changed as the first block of these guides that registers plugins says. */
export function changeApp(...names) {
  let app = readFileSync(join(repository, 'packages/cli/starter/app.ts'), 'utf8')
  for (const name of names) {
    const [, block] = /^```ts\n((?:import .*\n)*\n?(?:await app\.register.*\n)+)```/m.exec(readText(name))
    const imports = block.match(/^import .*\n/gm) ?? []
    const lines = block.match(/^await .*/gm)
    // The last line registers a plugin that the starter already has.
    const [call] = /^await app\.register\(\w+/.exec(lines.at(-1))
    const old = app.split('\n').find((line) => line.includes(call))
    app = scopeImports(imports.join('')) + app.replace(old, lines.join('\n'))
  }
  return app
}

/** The app that `pagewright new` writes, with these files added. */
export function starterWith(files) {
  const dir = projectWith({ '.env': `SESSION_SECRET=${secret}` })
  cpSync(join(repository, 'packages/cli/starter'), dir, { recursive: true })
  renameSync(join(dir, 'tsconfig.starter.json'), join(dir, 'tsconfig.json'))
  writeFiles(dir, files)
  return dir
}

/** Runs the `app.ts` of such an app. */
export async function startStarter(dir) {
  vi.stubEnv('SESSION_SECRET', secret)
  const app = Fastify({ forceCloseConnections: true })
  onTestFinished(() => {
    vi.unstubAllEnvs()
    return app.close()
  })
  // Node 20 cannot import TypeScript, and this file has only these annotations.
  const code = readFileSync(join(dir, 'app.ts'), 'utf8').replace(/^import type.*|: (FastifyInstance|string)/gm, '')
  writeFiles(dir, { 'plain.mjs': code })
  await app.register((await import(join(dir, 'plain.mjs'))).default)
  return app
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
