import auth from '@fastify/auth'
import basicAuth from '@fastify/basic-auth'
import fastifyStatic from '@fastify/static'
import body from '@pagewright/body'
import { describe, expect, test } from 'vitest'
import { code, shareSite, siteWith } from './support.js'

const html = { accept: 'text/html' }
const guard = code(`(request, reply, next) => {
  request.server.ran.push('guard')
  const { refuse } = request.query
  if (refuse === '404') notFound()
  if (refuse) throw Object.assign(new Error('Refused'), { statusCode: Number(refuse) })
  return next()
}`)
const errorPages = (folder, label) => ({
  [`${folder}_layout.ejs`]: `${label}[<%- body %>]`,
  [`${folder}404.ejs`]: `${label} 404`,
  [`${folder}404.ejs.js`]: code(`(request) => void request.server.ran.push('${label}')`),
  [`${folder}500.ejs`]: `${label} <%= status %>`,
  [`${folder}500.ejs.js`]: code(`(request) => void request.server.ran.push('${label}')`),
})
const admin = {
  ...errorPages('admin/', 'admin'),
  'admin/_middleware.js': guard,
  'admin/item.ejs': 'item',
  'admin/item.ejs.js': code(`definePage({
    route: { bodyLimit: 100 },
    load: ({ query }) => query.missing ? notFound() : query.broken ? null.x : {},
    actions: { default() {} },
  })`),
}

const createSetup = (options) => ({
  options: (at) => ({ development: false, ...options?.(at) }),
  before: (each) => each.decorate('ran', []).register(body),
})

async function ask(files, request, { options } = {}) {
  return send(await siteWith(files, createSetup(options)), request)
}

async function send(app, request) {
  const { statusCode, body: text } = await app.inject({ ...request, headers: { ...html, ...request.headers } })
  return { answer: `${statusCode} ${text}`, ran: app.ran.splice(0) }
}

const post = { method: 'POST', url: '/admin/item' }
const REFUSED = [
  ['the guard calls notFound()', { url: '/admin/item?refuse=404' }, 404],
  ['the guard throws 403', { url: '/admin/item?refuse=403' }, 403],
  ['the guard fails', { url: '/admin/item?refuse=500' }, 500],
  ['the guard calls notFound() for an unknown URL', { url: '/admin/nope?refuse=404' }, 404],
  ['the guard throws 403 for an unknown URL', { url: '/admin/nope?refuse=403' }, 403],
  ['the guard throws 403 for a wrong method', { method: 'PUT', url: '/admin/item?refuse=403' }, 403],
  ['the origin is foreign', { ...post, headers: { origin: 'https://other.example' } }, 403],
  ['the JSON is malformed', { ...post, headers: { 'content-type': 'application/json' }, payload: '{' }, 400],
  ['the body is too large', { ...post, payload: { text: 'x'.repeat(200) } }, 413],
]

const { 'admin/_middleware.js': _guard, ...unguardedAdmin } = admin
const withTopErrorPages = shareSite({ ...admin, ...errorPages('', 'site') }, createSetup())
const withAdminOnly = shareSite(admin, createSetup())
const withTopGuard = shareSite({ ...unguardedAdmin, ...errorPages('', 'site'), '_middleware.js': guard }, createSetup())

describe.each(REFUSED)('when %s', (_, request, status) => {
  test('the nearest error page outside the folder answers', async () => {
    const { answer, ran } = await send(await withTopErrorPages(), request)
    expect(answer).toBe(`${status} site[site ${status}]`)
    expect(ran).not.toContain('admin')
  })

  test('a site with no error page outside shows nothing of the folder', async () => {
    const { answer, ran } = await send(await withAdminOnly(), request)
    expect(answer).toMatch(new RegExp(`^${status} `))
    expect(answer).not.toContain('admin[')
    expect(ran).not.toContain('admin')
  })

  test('a guard of the top folder hides the top error pages too, and runs at most once', async () => {
    const { answer, ran } = await send(await withTopGuard(), request)
    expect(answer).toMatch(new RegExp(`^${status} <!doctype html>`))
    expect(ran.join()).toMatch(/^(guard)?$/)
  })
})

test.each([
  ['/admin/item?missing=1', '404 site[admin[admin 404]]'],
  ['/admin/nope', '404 site[admin[admin 404]]'],
  ['/admin/item?broken=1', '500 site[admin[admin 500]]'],
])("once the guard has passed, %s gets the folder's error page", async (url, answer) => {
  expect(await send(await withTopErrorPages(), { url })).toEqual({ answer, ran: ['guard', 'admin'] })
})

test('of two guards, one that has passed shows its folder and the next does not', async () => {
  const files = {
    ...admin,
    ...errorPages('admin/keys/', 'keys'),
    'admin/keys/index.ejs': '',
    'admin/keys/_middleware.js': code('[(request, reply, next) => next(), () => notFound()]'),
  }
  expect(await ask(files, { url: '/admin/keys' })).toEqual({ answer: '404 admin[admin 404]', ran: ['guard', 'admin'] })
})

test('a guard that answers and then calls next() has not passed', async () => {
  const careless = code("(request, reply, next) => { reply.send(new Error('no')); return next() }")
  const { ran } = await ask({ ...admin, 'admin/_middleware.js': careless }, { url: '/admin/item' })
  expect(ran).toEqual([])
})

test('an empty list guards nothing', async () => {
  const { answer } = await ask({ ...admin, 'admin/_middleware.js': code('[false]') }, { url: '/admin/item?missing=1' })
  expect(answer).toBe('404 admin[admin 404]')
})

test("a page that is mapped out of a folder mounted under a guard has that guard, as it has the folder's layout", async () => {
  const options = (at) => ({ folders: { 'admin/more': at('../more') }, maps: { '/open': at('../more/a.ejs') } })
  const { answer } = await ask({ ...admin, '../more/a.ejs': 'a' }, { url: '/open?refuse=403' }, { options })
  expect(answer).toMatch(/^403 <!doctype/)
})

const refuse = (_request, _reply, done) => done(new Error('No'))

test.each([
  ['next(error)', () => refuse, 500],
  ['next() with an object that has a status', () => (_request, _reply, next) => next({ statusCode: 403 }), 403],
  ['@fastify/basic-auth', (app) => app.basicAuth, 401],
  ['@fastify/auth', (app) => app.auth([refuse]), 401],
])('a guard that refuses through %s lets nothing through', async (_, createGuard, statusCode) => {
  const app = await siteWith(
    { 'a.ejs': 'secret', '_middleware.js': code('(request, ...rest) => request.server.guard(request, ...rest)') },
    {
      async before(each) {
        await each.register(auth).register(basicAuth, { validate: async () => {} })
        each.decorate('guard', createGuard(each))
      },
    },
  )
  expect(await app.inject({ url: '/a', headers: html })).toMatchObject({
    statusCode,
    body: expect.not.stringContaining('secret'),
  })
})

test('next() still ignores a value that is no error, as `.then(next)` gives it', async () => {
  const middleware = (_request, _reply, next) => Promise.resolve({ id: 1, status: 500 }).then(next)
  expect((await (await siteWith({ 'a.ejs': 'a' }, { options: { middleware } })).inject('/a')).body).toBe('a')
})

test.each([
  ['_middleware.ejs.js', 1],
  ['_Middleware.js', 1],
  ['_middlewares.ts', 1],
  ['middleware.js', 1],
  ['_middlware.ts', 1],
  ['_midelwear.js', 1],
  ['_middleware/index.js', 1],
  ['_shared.js', 0],
])('%s in a folder with no guard gives %i warning', async (file, count) => {
  const logs = []
  const logger = { level: 'warn', stream: { write: (line) => logs.push(line) } }
  await siteWith({ 'admin/a.ejs': '', [`admin/${file}`]: '' }, { fastify: { logger } })
  expect(logs).toEqual(Array(count).fill(expect.stringContaining('does not guard its folder')))
})

test("beside @fastify/static, an unknown URL still meets its folder's guard and 404 page", async () => {
  const after = (app, at) => app.register(fastifyStatic, { root: at('../public') })
  const files = { ...admin, ...errorPages('', 'site'), '../public/a.css': '' }
  expect((await ask(files, { url: '/admin/nope' }, { after })).answer).toBe('404 site[admin[admin 404]]')
  expect((await ask(files, { url: '/admin/nope?refuse=403' }, { after })).answer).toBe('403 site[site 403]')
})
