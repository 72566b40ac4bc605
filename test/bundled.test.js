// An app that is bundled into one file, as for a serverless host, runs without node_modules.
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { build } from 'rolldown'
import { expect, test } from 'vitest'
import { folderWith, repository } from './support/files.js'

const APP = `
  import body from '@pagewright/body'
  import session from '@pagewright/session'
  import views from '@pagewright/views'
  import Fastify from 'fastify'

  const app = Fastify()
  app.register(views, { dir: '.', output: 'bytes' }).register(body).register(session, { secret: 's'.repeat(32) })
  app.post('/', (request, reply) => reply.view('page', { text: request.body.text, failing: Promise.reject('No data') }))
  const payload = Buffer.concat([Buffer.from('<text>'), Buffer.from('93fa967b'.repeat(20), 'hex'), Buffer.from('</text>')])
  app
    .inject({ method: 'POST', url: '/', headers: { 'content-type': 'application/xml; charset=shift_jis' }, payload })
    .then((response) => console.log(response.body))`

const appSource = {
  name: 'app',
  resolveId: (id) => (id === 'app' ? join(repository, 'app.js') : null),
  load: (id) => (id === join(repository, 'app.js') ? APP : null),
}

test.each([
  ['esm', 'app.mjs', []],
  ['cjs', 'app.cjs', []],
  ['cjs', 'app.cjs', ['--jitless']],
])('as %s, in %s, with the flags %j', async (format, file, flags) => {
  const cwd = folderWith({ 'page.ejs': '<%= text %><%= defer("part", { failing }) %>', 'part.ejs': '' })
  const output = { file: join(cwd, file), format, codeSplitting: false }
  await build({ input: 'app', platform: 'node', plugins: [appSource], output, logLevel: 'silent' })
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, file], { cwd })
  expect(stdout).toMatch(/^(日本){20}<template.*This part could not be loaded/s)
})
