// @module-tag slow
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository, writeFiles } from '../support/files.js'
import { serve } from '../support/process.js'
import { commonJsAppWith, runNode } from './support.js'

const COMMAND = join(repository, 'packages/cli/bin.js')

const FILES = {
  'app.js': `module.exports = async (app) => {
    await app.register(require('@pagewright/views')).register(require('@pagewright/pages'), { dir: __dirname + '/pages' })
  }`,
  'pages/_middleware.js': "module.exports = require('@pagewright/pages').guard(() => ({ unit: 'm' }))",
  'pages/a.ejs': '<p><%= count.toFixed(1) %><%= unit.trim() %></p>',
  'pages/a.ejs.js': `const { definePage } = require('@pagewright/pages')
    module.exports = definePage({ params: { id: 'int' }, load: ({ params }) => ({ count: params.id + 1 }) })`,
}

test('dev, check and build work for an app that requires the plugins', async () => {
  const cwd = commonJsAppWith(FILES)
  const get = async (origin) => (await fetch(`${origin}/a/1`)).text()
  expect(await get(await serve(COMMAND, { cwd, args: ['dev'] }))).toContain('<p>2.0m</p>')
  for (const command of ['check', 'build']) expect(await runNode(cwd, COMMAND, command)).toMatchObject({ code: 0 })
  expect(await get(await serve('dist/server.js', { cwd, env: { HOST: '127.0.0.1' } }))).toBe('<p>2.0m</p>')

  writeFiles(cwd, { 'pages/a.ejs': '<%= count.trim() %>\n<%= unit.toFixed() %>' })
  expect((await runNode(cwd, COMMAND, 'check')).output).toMatch(/a\.ejs:1:\d+ .*'trim'.*a\.ejs:2:\d+ .*'toFixed'/s)
})
