// The values of a guard belong to one visitor.
import { guard, pipe } from '@pagewright/pages'
import { expect, test } from 'vitest'
import { cached, createApp, get, logIn, page } from './support.js'

const guardOf = (source) => `import { forbidden, guard } from '@pagewright/pages'\nexport default guard(${source})`
const FILES = {
  'pages/index.ejs': '<%= name %> <%= loaded %>',
  'pages/index.ejs.ts': page(
    "cache: { maxAge: '1h' }, load: ({ request }) => ({ loaded: visitor.get(request).name })",
    "import visitor from './_middleware.ts'",
  ),
}
const inHeader = (header) => (_app, name) => ({ headers: { [header]: name } })

test.each([
  ['the session', 'request.session.userId', async (app, name) => ({ headers: await logIn(app, name) }), 'session'],
  ['credentials', 'request.headers.authorization', inHeader('authorization'), 'header authorization'],
  ['a header that guards may read freely', 'request.headers.referer', inHeader('referer'), 'guard values'],
  ['an undeclared parameter', 'query.as', (_app, name) => ({ query: { as: name } }), 'guard values'],
  [
    'the address',
    "({ '10.0.0.1': 'ada', '10.0.0.2': 'bob' })[request.ip]",
    (_app, name) => ({ remoteAddress: name === 'ada' ? '10.0.0.1' : '10.0.0.2' }),
    'guard values',
  ],
])('a value from %s shows only to its visitor, who comes first', async (_, source, toOptions, reason) => {
  const middleware = guardOf(`({ request, query }) => ({ name: ${source} ?? 'guest' })`)
  const app = await createApp({ files: { ...FILES, 'pages/_middleware.ts': middleware } })
  const visit = async (name) => get(app, '/', undefined, name && (await toOptions(app, name)))
  expect(await Promise.all([visit('ada'), visit('bob')])).toEqual([
    ['ada ada', reason],
    ['bob bob', reason],
  ])
  expect(await visit()).toEqual(['guest guest', 'hit'])
  expect(await visit('ada')).toEqual(['ada ada', reason])
})

test('equal values share a page, a changed value shows at once, and the guard can refuse a hit', async () => {
  const probe = { name: 'Acme', isOpen: true }
  const source =
    '({ request: { server: { probe } } }) => (probe.isOpen ? { name: probe.name, org: { id: 1 } } : forbidden())'
  const app = await createApp({ probe, files: { ...FILES, 'pages/_middleware.ts': guardOf(source) } })
  expect(await get(app, '/')).toEqual(['Acme Acme', 'stored'])
  expect(await get(app, '/', await logIn(app, 'ada'))).toEqual(['Acme Acme', 'hit'])
  probe.name = 'Apex'
  expect(await get(app, '/')).toEqual(['Apex Apex', 'guard values'])
  probe.isOpen = false
  expect((await app.inject('/')).statusCode).toBe(403)
})

test('a page that only members may see is never stored', async () => {
  const middleware = guardOf('({ request }) => ({ name: request.session.userId ?? forbidden() })')
  const app = await createApp({ files: { ...FILES, 'pages/_middleware.ts': middleware } })
  for (const name of ['ada', 'bob']) expect((await get(app, '/', await logIn(app, name)))[0]).toBe(`${name} ${name}`)
  expect((await app.inject('/')).statusCode).toBe(403)
})

test('the same holds for a pipe, in an app without views', async () => {
  const visitor = guard(({ request }) => ({ name: request.headers.referer ?? 'guest' }))
  const handler = (request) => visitor.get(request).name
  const app = await createApp({ setUp: (app) => app.get('/', cached(), pipe(visitor, handler)) })
  expect(await get(app, '/', { referer: 'ada' })).toEqual(['ada', 'guard values'])
  expect(await get(app, '/')).toEqual(['guest', 'hit'])
})

test('a cached partial does not see the values, and is not stored if its data asks a guard', async () => {
  const app = await createApp({
    files: {
      'pages/_middleware.ts': guardOf('({ request }) => ({ name: request.session.userId })'),
      'pages/index.ejs':
        "<%= cached('show', {}, { maxAge: '1h' }) %> <%= cached('show', { name: ask }, { key: 1, maxAge: '1h' }) %>",
      'pages/index.ejs.ts': page(
        'load: ({ request }) => ({ ask: () => visitor.get(request).name })',
        "import visitor from './_middleware.ts'",
      ),
      'templates/show.ejs': "<%= locals.name ?? '-' %>",
    },
  })
  for (const name of ['ada', 'bob']) expect((await get(app, '/', await logIn(app, name)))[0]).toBe(`- ${name}`)
})
