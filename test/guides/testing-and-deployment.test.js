// Does what the guides to testing, Vite and deployment say, in the app that `pagewright new` writes.
// test/install/new.test.js follows the Dockerfile.
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { repository, writeFiles } from '../support/files.js'
import { nginxTest } from '../support/nginx.js'
import { serve } from '../support/process.js'
import { readGuide, readText, starterWith } from './support.js'

const env = { PATH: process.env.PATH, SESSION_SECRET: 'a secret for the apps of the guides, 32 bytes' }

async function run(cwd, command, ...args) {
  const script = join(repository, 'node_modules/.bin', command)
  return (await promisify(execFile)(process.execPath, [script, ...args], { cwd, env })).stdout
}

/** Runs the starter's `npm test` for these files. */
const runTests = (dir, ...files) => run(dir, 'jiti', 'test/run.ts', '--test-reporter=tap', ...files)

function readBlock(guide, language) {
  return readText(guide).split(`\`\`\`${language}\n`)[1].split('```')[0]
}

const viteApp = (upTo) => starterWith(readGuide('vite', upTo))

test('testing: the tests of the guide pass', async () => {
  const dir = starterWith(readGuide('testing'))
  expect(await runTests(dir, 'test/login.test.ts', 'test/profile.test.ts')).toContain('# pass 2\n# fail 0')
})

test('Vite: a build serves the script and the stylesheet, to be cached for a year', async () => {
  const cwd = viteApp('In tests, and without a build')
  await run(cwd, 'pagewright', 'build')
  const origin = await serve(join(cwd, 'dist/server.js'), { cwd, env })
  const html = await (await fetch(`${origin}/contact`)).text()
  for (const [pattern, content] of [
    [/\/assets\/main-[\w-]+\.js/, 'characters'],
    [/\/assets\/counter-[\w-]+\.css/, '.counter'],
  ]) {
    const response = await fetch(origin + html.match(pattern)[0])
    expect(await response.text()).toContain(content)
    expect(response.headers.get('cache-control')).toContain('max-age=31536000')
  }
})

test("Vite: the starter's tests pass after vite build", async () => {
  const dir = viteApp()
  await run(dir, 'vite', 'build')
  expect(await runTests(dir)).toContain('# pass 2\n# fail 0')
})

nginxTest('deployment: the build serves its pages behind the proxy', async (startNginx) => {
  const cwd = starterWith({})
  const app = readFileSync(join(cwd, 'app.ts'), 'utf8')
    .replace(/export const options.*\n/, readBlock('deployment', 'ts'))
    .replace(/}\n$/, "app.get('/ip', (request) => request.ips)\n}")
  writeFiles(cwd, { 'app.ts': app })
  await run(cwd, 'pagewright', 'build')
  const upstream = await serve(join(cwd, 'dist/server.js'), { cwd, env })
  const [directives] = readBlock('deployment', 'nginx').match(/proxy_set_header[^}]+/)
  const origin = await startNginx(upstream, directives)

  expect(await (await fetch(`${origin}/ip`)).json()).toEqual(['127.0.0.1', '127.0.0.1'])
  const body = new URLSearchParams({ email: 'nobody', message: 'Hello there!' })
  expect((await fetch(`${origin}/contact`, { method: 'POST', body, headers: { origin } })).status).toBe(422)
})
