// @module-tag slow
// What `check` knows of guards' values, of the values that are given to fields, and of redirects.
import { expect, test } from 'vitest'
import { createProject, pagewright, withTypeScript5 } from './support.js'

const IMPORTS = `import { action, definePage, forbidden, guard, type Middleware, type MiddlewareFunction, pipe, redirect } from '@pagewright/pages'
import { z } from 'zod'
import * as v from '@pagewright/validation'
`
const app = (options = '{}', before = '') => `import body from '@pagewright/body'
import container from '@pagewright/container'
import pages, { guard } from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'
${before}
export default async (app: FastifyInstance) => {
  app.get('/health', async () => 'ok')
  await app.register(container, { values: { audit: guard(() => ({ auditId: 1 })) } })
  await app.register(body).register(views).register(pages, ${options})
}`

async function listProblems(root) {
  const { stdout, stderr } = await pagewright(root, 'check')
  expect(stderr).toBe('')
  return [...stdout.matchAll(/^(\S+:\d+):\d+ (.*)/gm)].map(([, place, message]) => `${place} ${message}`).sort()
}

/** A line may end in `==> text`, which is what `check` has to say of it. It must say nothing of the other lines. */
async function expectProblems(create, files) {
  const expected = Object.entries(files).flatMap(([file, text]) =>
    text.split('\n').flatMap((line, index) => {
      const message = line.split(' ==> ')[1]
      return message ? { place: `${file}:${index + 1} `, message } : []
    }),
  )
  const sources = Object.entries(files).map(([file, text]) => [file, text.replace(/ ==> .*/g, '')])
  const problems = await listProblems(create(Object.fromEntries(sources)))
  const fits = (problem, { place, message }) => problem.startsWith(place) && problem.includes(message)
  expect({
    unexpected: problems.filter((problem) => !expected.some((each) => fits(problem, each))),
    missing: expected.filter((each) => problems.filter((problem) => fits(problem, each)).length !== 1),
  }).toEqual({ unexpected: [], missing: [] })
}

const COMPILERS = [
  [7, createProject],
  [5, withTypeScript5],
]

test.concurrent.for(COMPILERS)(
  'templates below a guard have its values and their types, in TypeScript %i',
  { timeout: 120_000 },
  ([, create]) =>
    expectProblems(create, {
      'app.ts': app('{ middleware: [visitor] }', "import { visitor } from './guards.ts'"),
      'guards.ts': `${IMPORTS}
        export const visitor = guard(() => ({ theme: { dark: true } }))
        export const member = guard(({ query }) => (query.a ? { user: { name: 'Ada' } } : redirect('/health')))
        export const admin = guard(() => ({ user: { name: 'Ada' }, level: 1 }))
        export const plain: MiddlewareFunction = (_request, _reply, next) => next()`,
      'pages/_layout.ejs': "<%= theme.light %><%- body %> ==> 'light'",
      'pages/_layout.ejs.ts': 'export default {}',
      'pages/index.ejs': '<%= theme.dark %>\n<%= org.name %> ==> org is not defined',
      'pages/index.ejs.ts': `${IMPORTS}export default definePage({ load: () => ({ a: 1 }) })`,
      'pages/404.ejs': '<%= theme.dark %>',
      'pages/500.ejs': "<%= theme.dark %> ==> possibly 'undefined'",
      'pages/[org]/_middleware.ts': `${IMPORTS}
        export default guard(async ({ params }) => ({ org: params.org ? { name: 'Acme' } : forbidden(), title: 1 }))`,
      'pages/[org]/_layout.ejs': "<%= org.name %><%= anything %><%- body %>\n<%= org.nmae %> ==> 'nmae'",
      'pages/[org]/_part.ejs': `<%# @data { n: number } %><%= org.name %>
        <%= org.nmae %> ==> 'nmae'
        <%= user.name %> ==> user is not defined`,
      'pages/[org]/_card.ejs': '<%# @data { org: { name: string } } %><%= org.name %>',
      'pages/[org]/404.ejs': '<%= org.name %>',
      'pages/[org]/index.ejs': `<%= org.name %><%= title.length %><%= partial('_part', { n: 1 }) %><%= partial('_card') %>
        <%= org.nmae %> ==> 'nmae'
        <%= Response.name %><%= level %> ==> level is not defined`,
      'pages/[org]/index.ejs.ts': "export default { title: 'load wins' }",
      'pages/[org]/list/_middleware.ts': `import { admin, member, plain } from '../../../guards.ts'
        export default [plain, member, process.env.A !== 'off' && admin]`,
      'pages/[org]/list/index.ejs': `<%= org.name + user.name + level.toFixed() %><%= partial('../_part', { n: 1 }) %>
        <%= level.length %> ==> 'length'`,
      'pages/nested/_middleware.ts': `${IMPORTS}import { admin, member, plain } from '../../guards.ts'
        export default { 10: [plain, pipe(member, (request, _reply, next) => request.url && next())], 20: 'audit' }`,
      'pages/nested/index.ejs': "<%= auditId %>\n<%= user.nmae %> ==> 'nmae'\n<%= other %> ==> other is not defined",
      'pages/own.ejs': "<%= count.toFixed() + user.name %>\n<%= count.length %> ==> 'length'",
      'pages/own.ejs.ts': `${IMPORTS}import { member } from '../guards.ts'
        export default definePage({
          middleware: [(request, _reply, next) => request.url && next(), member, guard(({ query }) => ({ count: Number(query.n) }))],
          load: ({ request }) => ({ name: member.get(request).user.name }),
        })`,
      'pages/script/_middleware.js':
        "import { guard } from '@pagewright/pages'\nexport default guard(() => ({ plan: { seats: 1 } }))",
      'pages/script/index.ejs': "<%= plan.seats %>\n<%= plan.saets %> ==> 'saets'",
    }),
)

test.concurrent('the values of a guard that is written in the option are known by name', { timeout: 120_000 }, () =>
  expectProblems(createProject, {
    'app.ts': app('{ middleware: guard(() => ({ theme: { dark: true } })) }'),
    'pages/index.ejs': '<%= theme.dark %>\n<%= them %> ==> them is not defined',
  }),
)

test.concurrent('a partial that an unguarded page also uses cannot rely on a guard', { timeout: 120_000 }, () =>
  expectProblems(createProject, {
    'app.ts': app(),
    'pages/in/_middleware.ts': `${IMPORTS}export default guard(() => ({ org: 'Acme' }))`,
    'pages/in/index.ejs': "<%= partial('../_part') %>",
    'pages/index.ejs': "<%= partial('_part') %>",
    'pages/_part.ejs': '<%# @data {} %><%= org %> ==> org is not defined',
  }),
)

test.concurrent.for(COMPILERS)(
  'warns of defaults and queries that do not suit their schemas, and of dead redirects, in TypeScript %i',
  { timeout: 120_000 },
  ([, create]) =>
    expectProblems(create, {
      'app.ts': app(),
      'pages/_layout.ejs': '<%- body %>',
      'pages/_layout.ejs.ts': `${IMPORTS}export default definePage({ query: z.object({ theme: z.string().optional() }) })`,
      'pages/edit.ejs.ts': `${IMPORTS}
        class Id { toString() { return '1' } }
        const row = { title: 'a', seats: 1 as number | null, price: '1.50', isOpen: 1, day: new Date(), size: 's', tags: ['a'], rows: [{ qty: 1 }], id: new Id(), more: {} }
        export default definePage({
          load: () => ({ row, loose: row as any, wrong: { seats: row.title }, none: null }),
          actions: {
            default: action(z.object({
              id: z.string(), title: z.string().trim(), seats: z.coerce.number(), price: z.string().meta({ format: 'decimal' }), isOpen: z.boolean(), day: z.iso.date(),
              size: z.enum(['s', 'm']), tags: z.array(z.string()), rows: z.array(z.object({ qty: z.number() })),
              address: z.object({ town: z.string() }), words: z.string().transform((text) => text.split(' ')),
            }), () => {}),
            own: action(v.form({ age: v.number() }), () => {}),
          },
        })`,
      'pages/edit.ejs': `<% form.defaults(row); form.defaults(loose); form.defaults(none); form.defaults({ ...row, size: 'm' }) %>
        <% form.defaults({ seats: '', title: null, isOpen: 'on', tags: new Set(['a']), words: ['a'], price: 2, day: '2026-01-01' }) %>
        <% form.defaults({ seats: '3', tags: 'a', address: { town: row.title } }) %>
        <% form.defaults({ seats: 'many' }) %> ==> warning: This value does not suit "seats", which takes a number.
        <% form.defaults(wrong) %> ==> "seats"
        <% form.defaults({ title: row.more && row.rows }) %> ==> "title", which takes text
        <% form.defaults({ title: 42 }) %> ==> "title"
        <% form.defaults({ title: row }) %> ==> "title"
        <% form.defaults({ isOpen: row.title }) %> ==> true or false
        <% form.defaults({ day: true }) %> ==> a date
        <% form.defaults({ size: 'xl' }) %> ==> one of: s, m
        <% form.defaults({ rows: [{ qty: row.day }] }) %> ==> "rows[][qty]"
        <% form.defaults({ address: 'Here' }) %> ==> an object
        <% forms.own.for(1).defaults({ age: false }) %> ==> "age"
        <% form.defaults({ seats: 'many' }) %><%# pagewright-ignore %>`,
      'pages/[org]/list.ejs': `<%= filters.field('q') %><%= filters.values('ids') %><%= partial('_search') %><%= withQuery({ page: '2', ids: [1, '2'] }) %>
        <%= filters.field('qq') %> ==> warning: The form has no field "qq". The fields there are:
        <% const search = filters %><%= search.value('srot') %> ==> no field "srot"
        <%= filters.select('sort', [{ id: 1, name: 'a' }].map(({ id, name }) => [id, name])) %>
        <% const choices = [{ id: 1, name: safe('a') }].map(({ id, name }) => [id, name]) %><%= filters.field('sort', { choices }) %>
        <%= withQuery({ page: 'two' }) %> ==> warning: This value does not suit "page"
        <%= withQuery({ ids: [1, 'two'] }) %> ==> does not suit "ids"
        <%= withQuery({ sort: 'size' }) %> ==> size
        <%= paginate({ total: 1, size: 1, page: 1, param: 'pgae' }).next %> ==> Did you mean "page"?
        <a href="/<%= request.params.org %>/list?sort=name&amp;other=1"></a><img src="/<%= request.params.org %>/logo.png">
        <a href="/<%= request.params.org %>/list?q=1&amp;srot=name"></a> ==> warning: The page has no "srot" in its query. Did you mean "sort"?
        <a href="/<%= request.params.org %>/lsit"></a> ==> has the URL /…/lsit`,
      'pages/[org]/_search.ejs': `<%= filters.field('q') %><%= filters.field('near') %>
        <%= filters.field('far') %> ==> no field "far"`,
      'pages/[org]/map.ejs': "<%= partial('_search') %>",
      'pages/[org]/map.ejs.ts': `${IMPORTS}export default definePage({ query: z.object({ near: z.string().optional() }) })`,
      'pages/[org]/own.ejs': "<%= filters.value('any') %>",
      'pages/[org]/own.ejs.ts': `${IMPORTS}export default definePage({
        query: z.object({ q: z.string().optional() }),
        load: () => ({ filters: { value: (name: string) => name } }),
      })`,
      'pages/[org]/list.ejs.ts': `${IMPORTS}export default definePage({
        query: z.object({ q: z.string().optional(), page: z.coerce.number().default(1), sort: z.enum(['name', 'date']).catch('name'), ids: z.array(z.number()).optional() }),
      })`,
      'pages/free.ejs': '',
      'pages/links.ejs': `<%= url('[org]/list', { org: 'a', q: 1, page: text, sort: text, ids: [1, 2], theme: 'x', utm_source: 'y' }) %>
        <%= url('[org]/list', { org: 'a', page: '2', sort: text ? 'name' : null }) %><%= url('free', { any: 1 }) %>
        <%= url('[org]/list', { org: 'a', pgae: 2 }) %> ==> warning: The page "[org]/list" has no "pgae" in its query. It has: theme, q, page
        <%= url('[org]/list', { org: 'a', page: 'last' }) %> ==> "page", which takes a number
        <%= url('[org]/list', { org: 'a', page: text === '' }) %> ==> "page"
        <%= url('[org]/list', { org: 'a', sort: text ? 'name' : 'size' }) %> ==> one of: name, date`,
      'pages/links.ejs.ts': `${IMPORTS}export default definePage({
        load({ url, reply, query }) {
          url('[org]/list', { org: 'a', page: 2, sort: 'date', q: null })
          url('[org]/list', { org: 'a', srot: 'date' }) ==> no "srot"
          url('[org]/list', { org: 'a', sort: 'size' }) ==> one of: name, date
          url('[org]/list', { org: 'a', page: 'last' }) ==> a number
          redirect('/free?a=1#b'), redirect('/'), redirect('/health'), redirect(\`/\${query.org}/list\`), redirect('https://example.com/x'), redirect('up')
          redirect('/logni') ==> warning: No page, route or public file has the URL /logni.
          redirect(query.a ? '/free' : \`/free/\${query.a}/more\`) ==> /free/…/more
          reply.redirect('/gone') ==> /gone
          redirect('/hook') ==> does not take GET
          redirect('/hook', 307)
          redirect('/elsewhere') // pagewright-ignore
          return { text: String(query.a) }
        },
      })`,
      'pages/hook.ejs.ts': `${IMPORTS}export default definePage({ methods: { POST() {} } })`,
    }),
)
