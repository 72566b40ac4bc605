// @module-tag slow
// `check` and `routes` take an app that is no plugin.
import { once } from 'node:events'
import { createServer } from 'node:net'
import { afterAll, expect, test } from 'vitest'
import { createProject, pagewright } from './support.js'

// An app that really took this port would fail.
const taken = createServer().listen(0, '127.0.0.1')
await once(taken, 'listening')
const { port } = taken.address()
afterAll(() => taken.close())

const COMMONJS = { 'package.json': '{}' }
const TEMPLATE = {
  'html/a.ejs': '<p><%= this.shout(url(1, 2)) %><%- user.name %></p><a href="/none">a</a><a href="/">b</a>',
}
const EXPRESS = "const app = express().set('views', 'html').set('view engine', 'ejs'); setInterval(() => {}, 1000)"
const FASTIFY = `const app = Fastify({ logger: true }).get('/', () => '')
  app.register(import('@fastify/view'), { engine: { ejs: import('ejs') }, root: 'html' })`
const esm = (name, code) => `import express from '${name}'\nimport Fastify from 'fastify'\n${code}`
const cjs = (name, code) => `const express = require('${name}')\nconst Fastify = require('fastify')\n${code}`
const listFindings = (stdout) => stdout.match(/(?<=^\S+:\d+:\d+ ).*/gm)

test.concurrent.each([
  ['Express 4, exported', { ...COMMONJS, 'app.js': cjs('express4', `${EXPRESS}\nmodule.exports = app`) }],
  ['Express 5, by name', { 'src/app.ts': esm('express', `${EXPRESS}\nexport { app }`) }],
  ['a function that makes Express', { 'app.js': esm('express', `export default () => { ${EXPRESS}\nreturn app }`) }],
  [
    'Express that listens later',
    { ...COMMONJS, 'server.js': cjs('express', `${EXPRESS}\nsetTimeout(() => app.listen(${port}, '127.0.0.1'), 50)`) },
  ],
])('%s has its views checked, and no links', async (_, files) => {
  const { stdout, ...rest } = await pagewright(createProject({ ...TEMPLATE, ...files }), 'check')
  expect(rest).toEqual({ status: 0, stderr: '' })
  expect(listFindings(stdout)).toEqual([expect.stringContaining('without escaping')])
  expect(stdout).toContain('Links are not checked')
})

test.concurrent.each([
  ['an exported instance', { ...COMMONJS, 'app.js': cjs('express', `${FASTIFY}\nmodule.exports = app`) }],
  ['build()', { ...COMMONJS, 'app.js': cjs('express', `exports.build = (opts) => { ${FASTIFY}\nreturn app }`) }],
  [
    'a default build()',
    { 'app.js': esm('express', `export default async function build(opts = {}) { ${FASTIFY}\nreturn app }`) },
  ],
  ['a server that listens', { 'server.js': esm('express', `${FASTIFY}\nawait app.listen({ port: ${port} })`) }],
  ['a plugin', { 'app.js': `export default async (fastify) => { ${FASTIFY.replace(/Fastify\(.*?\)/, 'fastify')} }` }],
])('%s with @fastify/view has its views and its links checked', async (_, files) => {
  const { stdout, ...rest } = await pagewright(createProject({ ...TEMPLATE, ...files }), 'check')
  expect(rest).toEqual({ status: 0, stderr: '' })
  expect(listFindings(stdout)).toEqual([expect.stringContaining('without escaping'), expect.stringContaining('/none')])
})

const PAGES = {
  'pages/index.ejs': '<%= item.nmae %>',
  'pages/index.ejs.ts': "export default { item: { name: 'a' } }",
}
const SET_UP = "await app.register(import('@pagewright/views')); await app.register(import('@pagewright/pages'))"

test.concurrent.each([
  [
    'a server that listens',
    `const app = Fastify({ logger: true })\n${SET_UP}\napp.listen({ port: ${port} }).catch(() => process.exit(1))`,
  ],
  [
    'Express with mount()',
    `import { mount } from '@pagewright/express'\nexpress().use(mount(async (app) => { ${SET_UP} })).listen(${port})`,
  ],
])('%s has the types of its pages checked, and its routes listed', async (_, code) => {
  const dir = createProject({ ...PAGES, 'server.js': esm('express', code) })
  expect(listFindings((await pagewright(dir, 'check')).stdout)).toEqual([expect.stringContaining('nmae')])
  expect(JSON.parse((await pagewright(dir, 'routes', '--json')).stdout)).toMatchObject([{ url: '/' }])
})

test.concurrent('beside our views, the templates of @fastify/view get only warnings', async () => {
  const dir = createProject({
    'app.js': `export default async (app) => {
      await app.register(import('@pagewright/views'), { dir: 'new' })
      await app.register(import('@fastify/view'), { engine: { ejs: import('ejs') }, root: 'old', propertyName: 'old' })
    }`,
    'new/a.ejs': '',
    'old/a.ejs': '<% if (a) { %>',
  })
  expect(await pagewright(dir, 'check')).toMatchObject({ status: 0, stdout: expect.stringContaining('and 1 warning') })
})

test.concurrent('Express with viewEngine() has our helpers, and its own locals', async () => {
  const dir = createProject({
    'app.js': esm(
      'express',
      `import { viewEngine } from '@pagewright/express'
      import { createRenderer } from '@pagewright/views'
      export const app = express().engine('ejs', viewEngine(createRenderer({ dir: 'views' })))
      for (const name of ['site']) app.locals[name] = 1`,
    ),
    'views/a.ejs': '<%# @data { a: 1 } %><%= site %><%= other %><% stop() %>',
  })
  expect(listFindings((await pagewright(dir, 'check')).stdout)).toEqual([
    expect.stringContaining('other is not defined'),
    expect.stringContaining('stop() has nothing to close'),
  ])
})

test.concurrent.each([
  [
    `import { createServer } from 'node:http'\ncreateServer(() => {}).listen(${port}).unref()`,
    'listens, but not with Express',
  ],
  [esm('express', 'export function build() {}'), 'returns no Express or Fastify app'],
  [esm('express', 'express()'), 'does not listen, and exports no app'],
  [esm('express', "export default express().set('view engine', 'pug')"), 'has no EJS templates in views'],
  [esm('express', 'export default Fastify()'), 'or @fastify/view with ejs'],
  [
    esm('express', "Promise.reject(new Error('No database')).then(() => express().listen())"),
    'does not start: No database',
  ],
  [esm('express', 'setTimeout(process.exit, 0, 1)'), 'ended the process'],
])('an app that cannot be checked is told why: %#', async (code, reason) => {
  const { status, stderr } = await pagewright(createProject({ 'app.js': code }), 'check')
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^pagewright: .*"pagewright check <folder>"\.\n$/)])
  expect(stderr).toContain(reason)
})
