import views from '@pagewright/views'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'

/** The value of an expression in a template that answers `url`. */
async function evaluate(url, expression) {
  const app = await Fastify().register(views)
  onTestFinished(() => app.close())
  app.get('*', (_request, reply) => reply.view({ raw: `<%- JSON.stringify(${expression}) %>` }))
  return (await app.inject(url)).json()
}

test.each([
  ['/a?page=2', "'/a'", true],
  ['/a/', "'/a#top'", true],
  ['/caf%C3%A9', "'/café'", true],
  ['/a', "'http://localhost:80/a'", true],
  ['/a?s=open&page=2', "'/a?s=open'", true],
  ['/a?s=open', "'/a?s=closed'", false],
  ['/a/b', "'/a'", false],
  ['/a/b', "'/a', { exact: false }", true],
  ['/ab', "'/a', { exact: false }", false],
  ['/a', "'/', { exact: false }", false],
  ['/a', "'https://other.example/a'", false],
  ['/a', "'#top'", false],
  ['/a', 'null', false],
])('on %s, isCurrent(%s) is %s', async (url, args, expected) => {
  expect(await evaluate(url, `isCurrent(${args})`)).toBe(expected)
})

test.each([
  [0, 1, '[1]'],
  [30, 2, '1 [2] 3'],
  [200, 1, '[1] 2 3 … 20'],
  [200, 5, '1 2 3 4 [5] 6 7 … 20'],
  [200, 6, '1 … 4 5 [6] 7 8 … 20'],
  [191, 16, '1 … 14 15 [16] 17 18 19 20'],
  ['200', 999, '1 … 18 19 [20]'],
  [1e15, 'x', '[1] 2 3 … 100000000000000'],
  [20, -3, '[1] 2'],
])('with %j items, page %j lists %s', async (total, page, expected) => {
  const { pages } = await evaluate('/', `paginate(${JSON.stringify({ total, size: 10, page })})`)
  expect(pages.map((each) => (each?.isCurrent ? `[${each.number}]` : (each?.number ?? '…'))).join(' ')).toBe(expected)
})

test('the links of a pager keep the query as it was written', async () => {
  const query = 'tag=a&tag=b+c&f%5Bx%5D=%E9&subpage=3'
  expect(await evaluate(`/list?page=2&${query}&page=7`, 'paginate({ total: 30, size: 10 })')).toMatchObject({
    page: 2,
    pageCount: 3,
    previous: `/list?${query}&page=1`,
    next: `/list?${query}&page=3`,
  })
  expect(await evaluate('/?page=4', "paginate({ total: 2, size: 1, param: 'p' })")).toMatchObject({
    previous: null,
    next: '/?page=4&p=2',
  })
})

test.each([
  ['paginate({ total: 5, size: 0 })', 'needs "size" to be a whole number of at least 1, but got 0.'],
  ['paginate({ size: 5 })', 'needs "total"'],
  ["url('about')", 'register @pagewright/pages'],
  ["t('hello')", 'register @pagewright/i18n'],
])('%s is an error that says why', async (expression, message) => {
  expect((await evaluate('/', expression)).message).toContain(message)
})

test('without their plugins, t and url are absent as any other name', async () => {
  expect(await evaluate('/', "[t?.('a') ?? 1, url?.('a') ?? 2, this.t ?? 3]")).toEqual([1, 2, 3])
})

test.each([
  ['/list?q=a+b&page=3', "{ sort: 'name', page: null }", '/list?q=a+b&sort=name'],
  ['/list?page=3', '{ page: undefined }', '/list'],
  ['/list?q=%FF&&x', '', '/list?q=%FF&x'],
  ['/list?tag=a&tag%5B%5D=b&tags=c', "{ tag: ['x', 'y'] }", '/list?tags=c&tag=x&tag=y'],
  ['/list?tag=a', '{ tag: [] }', '/list'],
  ['/list?price[min]=1&price[max]=2', '{ price: { min: 0, max: null } }', '/list?price%5Bmin%5D=0'],
  ['/list?price[min]=1&price[max]=2', "{ 'price[min]': null }", '/list?price[max]=2'],
  ['/list', '{ from: new Date(0), open: false }', '/list?from=1970-01-01T00%3A00%3A00.000Z&open=false'],
  ['/list', "{ 'a&b': '#\\ud800' }", '/list?a%26b=%23%EF%BF%BD'],
  ['http://localhost//evil.test/?a=1', '{ a: 2 }', '/evil.test/?a=2'],
])('on %s, withQuery(%s) is %s', async (url, changes, expected) => {
  expect(await evaluate(url, `withQuery(${changes})`)).toBe(expected)
})

test.each([
  ["withQuery('page=2')", 'takes an object'],
  ['withQuery({ page: Promise.resolve(2) })', 'Await it first'],
])('%s is an error', async (call, message) => {
  expect((await evaluate('/', call)).message).toContain(message)
})
