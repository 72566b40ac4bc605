import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { projectWith, repository, writeFiles } from '../../../test/support/files.js'
import { serve } from '../../../test/support/process.js'
import { bin, pagewright, runNode } from './support.js'

const inBrowser = browserTests()

const files = {
  'app.js': `import helmet from '@fastify/helmet'
import fastifyStatic from '@fastify/static'
import pages from '@pagewright/pages'
import views from '@pagewright/views'

const here = (path) => new URL(path, import.meta.url)

export default async function (app) {
  const directives = { upgradeInsecureRequests: null, styleSrc: ["'self'"] }
  await app.register(helmet, { enableCSPNonces: true, contentSecurityPolicy: { directives } })
  await app.register(fastifyStatic, { root: [here('build'), here('public')] })
  await app.register(views, { assets: { manifest: here('build/.vite/manifest.json'), version: '7' } })
  await app.register(pages)
  app.get('/pid', () => String(process.pid))
}`,
  'server.js': `import Fastify from 'fastify'
import site from './app.js'
console.log(await Fastify().register(site).listen({ host: '127.0.0.1', port: 0 }))`,
  'vite.config.js': `export default {
  cacheDir: '.cache',
  build: { outDir: 'build', manifest: true, rollupOptions: { input: ['client/main.ts', 'client/other.ts', 'client/page.css'] } },
}`,
  'pages/index.ejs': `<!doctype html><head><%= vite('client/page.css', 'client/main.ts') %></head>
<body><h1>Hello</h1><input><img src="<%= asset('logo.svg') %>"></body>`,
  'public/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="5" height="5"/>',
  'client/page.css': 'h1 { font-size: 11px }',
  'client/main.css': 'h1 { color: rgb(1, 1, 1) }',
  'client/shared.css': 'h1 { color: rgb(9, 9, 9); margin-top: 3px }',
  'client/shared.ts': "import './shared.css'\nexport const count = (): void => void (document.title += '+')",
  'client/other.ts': "import { count } from './shared.ts'\ncount()",
  'client/late.ts': "import { word } from './main.ts'\ndocument.body.append(word)",
  'client/main.ts': `import { count } from './shared.ts'
import './main.css'
export const word: string = String(['late'])
count()
import('./late.ts')`,
}

/** Every style has arrived in its order, the entry has run once, and a public file is found. */
async function expectWholePage(page) {
  await page.getByText('late').waitFor()
  const seen = await page.evaluate(() => {
    const { color, marginTop, fontSize } = getComputedStyle(document.querySelector('h1'))
    return [color, marginTop, fontSize, document.title, document.querySelector('img').naturalWidth]
  })
  expect(seen).toEqual(['rgb(1, 1, 1)', '3px', '11px', '+', 5])
}

inBrowser('a build is served under a nonce policy, and only its hashed files are kept for long', async (open) => {
  const cwd = projectWith(files)
  const built = await runNode([join(repository, 'node_modules/vite/bin/vite.js'), 'build'], { cwd })
  expect(built.status, built.stderr).toBe(0)
  const [origin, page] = await Promise.all([serve(join(cwd, 'server.js'), { cwd }), open()])
  await page.goto(origin, { waitUntil: 'load' })
  await expectWholePage(page)

  const getCaching = async (selector, name) =>
    (await fetch(origin + (await page.locator(selector).first().getAttribute(name)))).headers.get('cache-control')
  expect(await getCaching('script', 'src')).toBe('public, max-age=31536000, immutable')
  expect(await getCaching('[rel=stylesheet]', 'href')).toBe('public, max-age=31536000, immutable')
  expect(await getCaching('img[src$="?v=7"]', 'src')).toBe('public, max-age=0')
})

inBrowser('dev needs no build, updates styles in place, and restarts only for the server’s code', async (open) => {
  // Vite finds nothing to update if the entry is itself imported.
  const cwd = projectWith({ ...files, 'client/late.ts': "document.body.append('late')" })
  const [origin, page] = await Promise.all([serve(bin, { cwd, args: ['dev'] }), open()])
  const pid = async () => (await fetch(`${origin}/pid`)).text()
  const hasStyle = (name, value) =>
    page.waitForFunction(
      ([name, value]) => getComputedStyle(document.querySelector('h1'))[name] === value,
      [name, value],
    )
  await vi.waitFor(async () => expect(await pid()).toMatch(/^\d+$/), 50_000)
  const before = await pid()
  await page.goto(origin)
  await expectWholePage(page)

  await page.locator('input').fill('typed')
  writeFiles(cwd, { 'client/main.css': 'h1 { color: rgb(2, 2, 2) }', 'client/page.css': 'h1 { font-size: 12px }' })
  await hasStyle('color', 'rgb(2, 2, 2)')
  await hasStyle('fontSize', '12px')
  expect(await page.locator('input').inputValue()).toBe('typed')

  writeFiles(cwd, { 'client/late.ts': "document.body.append('edited')" })
  await page.getByText('edited').waitFor()
  expect(await pid()).toBe(before)

  writeFiles(cwd, { 'app.js': `${files['app.js']}\n` })
  await vi.waitFor(async () => expect(await pid()).not.toBe(before), 50_000)
})

inBrowser('dev runs React under a nonce policy, and keeps the state of a component that is edited', async (open) => {
  const counter = (label) => `import { useState } from 'react'
    export function Counter() {
      const [count, setCount] = useState(0)
      return <button onClick={() => setCount(count + 1)}>${label} {count}</button>
    }`
  const cwd = projectWith({
    'app.js': files['app.js'],
    'public/logo.svg': '',
    'vite.config.js': `import react from '@vitejs/plugin-react'
      export default { cacheDir: '.cache', plugins: [react()], build: { rollupOptions: { input: ['client/main.jsx'] } } }`,
    'pages/index.ejs': `<!doctype html><head><%= vite('client/main.jsx') %></head><body><main></main></body>`,
    'client/counter.jsx': counter('Clicks'),
    'client/main.jsx': `import { createRoot } from 'react-dom/client'
      import { Counter } from './counter.jsx'
      createRoot(document.querySelector('main')).render(<Counter />)`,
  })
  const [origin, page] = await Promise.all([serve(bin, { cwd, args: ['dev'] }), open()])
  await vi.waitFor(async () => expect((await fetch(origin)).status).toBe(200), 50_000)
  await page.goto(origin)
  await page.getByText('Clicks 0').click()
  await page.getByText('Clicks 1').waitFor()
  writeFiles(cwd, { 'client/counter.jsx': counter('Presses') })
  await page.getByText('Presses 1').waitFor()
})

test('check works before the first build, but a server says that it is missing', async () => {
  const cwd = projectWith(files)
  for (const name of ['client', 'server.js']) rmSync(join(cwd, name), { recursive: true })
  expect(await pagewright(cwd, 'check')).toMatchObject({ status: 0 })
  writeFiles(cwd, { 'server.js': files['server.js'] })
  expect((await runNode(['server.js'], { cwd })).stderr).toContain('manifest.json, which cannot be read')
})
