import { readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/files.js'
import { APP, createFolder, createProject, pagewright, withTypeScript5 } from './support.js'

const app = `import body from '@pagewright/body'
import pages from '@pagewright/pages'
import views, { perRender } from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

declare module '@pagewright/views' {
  interface ViewLocals { user: { name: string } | null }
}

export const helpers = { shout: (text: string) => text.toUpperCase(), next: perRender(() => () => 1) }

export default async function (app: FastifyInstance) {
  await app.register(body)
  await app.register(views, { dir: 'templates', layout: 'site', helpers, defaultContext: { site: { name: 'S' } } })
  await app.register(pages)
  app.addHook('onRequest', async (_request, reply) => {
    reply.locals.theme = 'dark'
    Object.assign(reply.locals, { nested: { inner: 1 }, year: 2026 })
  })
}`

const shop = `import { action, definePage, notFound, redirect } from '@pagewright/pages'
import { z } from 'zod'
import { find } from '../products.ts'

const order = z.object({ email: z.email(), rows: z.array(z.object({ sku: z.string() })) })

export default definePage({
  params: { id: 'int' },
  async load({ params }) {
    if (params.id === 0) return redirect('/')
    return { title: 'Shop', product: (await find(params.id)) ?? notFound(), other: await find(1), products: [(await find(2))!] }
  },
  actions: {
    default: action(order, ({ data, fail }) => (data.email ? { saved: { at: new Date() } } : fail('No.'))),
    close: action(z.object({ why: z.string() }), () => {}),
  },
})`

const base = {
  'app.ts': app,
  'products.ts': `export interface Product { name: string; price: number; tags: string[]; added: Date }
export const find = async (_id: number): Promise<Product | undefined> => undefined`,
  'templates/site.ejs': '<%= headTitle(locals.title) %><%= anything.at.all %><%- body %>',
  'templates/row.ejs':
    "<%# @data { product: import('../products.ts').Product, note?: string } %>\n<%= product.name %><%= note %>",
  'templates/card.ejs': '<%# @data { heading: string } %><%= heading %><%= body %>',
}

/** Each line is a mistake, and what is said of it. */
const planted = [
  ['<%= titel %>', 'titel is not defined. Did you mean title?'],
  ['<%= product.nmae %>', "Property 'nmae' does not exist"],
  ['<%= product.price.toUpperCase() %>', "'toUpperCase' does not exist on type 'number'"],
  ['<%= other.name %>', "'other' is possibly 'undefined'"],
  ['<% for (const each of products) { %><%= each.cost %><% } %>', "'cost' does not exist"],
  ['<% products.forEach((each) => { %><%= each.tags.joni() %><% }) %>', "'joni' does not exist"],
  ['<% for (const each of product) {} %>', 'Symbol.iterator'],
  ['<%= title() %>', 'not callable'],
  ['<% if (product.price === "free") {} %>', 'have no overlap'],
  ['<%= product.added.toISOString %>', 'This prints a function'],
  ['<%= date %>', 'This prints a function'],
  ['<%= saved.at %>', 'saved is not defined'],
  ['<%= curency(1) %>', 'Did you mean currency?'],
  ['<%= currency(product) %>', 'not assignable'],
  ['<%= shout(product.price) %>', "'number' is not assignable to parameter of type 'string'"],
  ['<%= next(1) %>', 'Expected 0 arguments'],
  ['<%= headTitle().apend("x") %>', "'apend' does not exist"],
  ['<%= this.nope() %>', "'nope' does not exist"],
  ['<%= request.urll %>', "'urll' does not exist"],
  ['<%= user.name %>', "'user' is possibly 'null'"],
  ['<%= site.title %>', "'title' does not exist"],
  ['<%= inner %>', 'inner is not defined'],
  ['<%= form.attrs("emial") %>', 'The form has no field "emial". The fields there are: email, rows.'],
  ['<%= form.error("rows[0][skew]") %>', 'The fields there are: sku.'],
  ['<%= forms.close.value("email") %>', 'The fields there are: why.'],
  ['<%= forms.clsoe.hidden() %>', "'clsoe' does not exist"],
  ['<%= form.atrs("email") %>', "'atrs' does not exist"],
  ['<%- include("rwo") %>', 'There is no template named "rwo"'],
  ['<% layout("nowhere") %>', 'There is no template named "nowhere"'],
  ['<%= partial("row") %>', "The data for templates/row.ejs does not fit. Property 'product' is missing"],
  ['<%= partial("row", { product: title }) %>', "'string' is not assignable to type 'Product'"],
  ['<%- include("row", { noet: "x" }) %>', "'noet' does not exist"],
  ['<% component("card", { heading: 1 }) %><% stop() %>', "'number' is not assignable to type 'string'"],
  ['<% stop() %>', 'This stop() has nothing to close.'],
  ['<% start("aside") %>', 'This start() is never closed.'],
]

const mistakes = {
  ...base,
  'pages/shop.ejs': `<h1>é😀</h1>\r\n${planted.map(([line]) => line).join('\r\n')}`,
  'pages/shop.ejs.ts': shop,
  'pages/static.ejs': '<p>\n\t😀 <%= title %>',
  'pages/fn.ejs': '<%\n  const n = 1\n\n  count.length\n%>',
  'pages/fn.ejs.js': 'export default async (request, id) => ({ id, count: 1 })',
  'pages/data.ejs': '<%= a.c %>',
  'pages/data.ejs.ts': 'export default { a: { b: 1 } }\nconst wrong: string = 1',
  'pages/syntax.ejs': '\n<p><% if (a { %>',
  'pages/framed/_layout.ejs': '<%# @data { heading: string } %><%= heading %>\n<%= heding %>',
  'pages/framed/a.ejs': '',
  'pages/_hidden.ejs.ts': '\nexport default {}',
  'pages/static.ts': 'export default {}',
}

const elsewhere = {
  'pages/_hidden.ejs.ts:2:1': 'No route reaches this code-behind',
  'pages/data.ejs:1:7': "'c' does not exist",
  'pages/data.ejs.ts:2:7': 'not assignable',
  'pages/fn.ejs:4:9': "'length' does not exist on type 'number'",
  'pages/framed/_layout.ejs:2:5': 'Did you mean heading?',
  'pages/framed/a.ejs:1:1': "pages/framed/_layout.ejs does not fit. Property 'heading' is missing",
  'pages/static.ejs:2:9': 'title is not defined',
  'pages/static.ts:1:1': 'call it static.ejs.ts',
  'pages/syntax.ejs:2:4': 'Unexpected token',
}

const sound = {
  ...base,
  'pages/shop.ejs.ts': shop,
  'pages/shop.ejs': `<%_ var total = total || 0, seen = {}; const list = [] _%>
<% function price(each, digits) { return number(each.price, digits) } -%>
<% products.forEach(function (each, index) { seen[each.name] = seen.last = index; list.push(each); %>
  <%= price(each) %> <%= await find?.(index) %> <%= this.e(each.name) %> <%= products[0].name; %>
<% }) %>
<% if (other) { products.forEach(() => { %><%= other.name // a comment %><% }) } %>
<%= locals.user && user.name %> <%= typeof maybe === 'undefined' ? '' : maybe.x %> <%= absent ?? also ?? 1 %>
<% if (locals.saved) { %><%= date(saved.at) %><% } %> <%= locals.default %> <%= locals[title] %>
<%= theme %> <%= year %> <%= site.name %> <%= shout(title) %> <%= next() + Math.max(1, parseInt('2')) %> <%= request?.url %>
<% mine = 1; try { null } catch (e) { e.message } %><%% literal <%# <b> %>
<%- include('row') %><%= partial('row', { product, note: 'n' }) %><%- include(title) %>
<% if (title) component('card', { heading: title }); else start('a') %><% stop() %><%= section('a').length %>
<%= form.attrs() %><%= form.attrs('rows.0.sku') %><%= form.message('rows[1]') %><%= form.value(title) %><%= forms.close.textarea('why') %>`,
  'pages/fn.ejs': '<%= id %><%= mine %><% layout("card", { heading: "h" }) %>',
  'pages/fn.ejs.ts': 'export default (request, id) => ({ id })',
  'pages/404.ejs': '<%= status %> <%= message %> <%= error.message %>',
  'pages/_lib.ts': 'export default 1',
}

const tsconfig =
  '{ // a comment\n"compilerOptions": { "strict": true, "module": "nodenext", "noUncheckedIndexedAccess": true, "noUnusedLocals": true, "outDir": "dist", "rootDir": "src", "composite": true, "types": ["node"] } }'
const setups = [
  ['TypeScript 7 and no tsconfig', createProject],
  ['TypeScript 7 and a tsconfig', (files) => createProject({ ...files, 'tsconfig.json': tsconfig })],
  ['TypeScript 5 and no tsconfig', withTypeScript5],
]

test.concurrent.each(setups)(
  'finds every planted mistake at its line, with %s',
  { timeout: 120_000 },
  async (_, make) => {
    const dir = make(mistakes)
    const { status, stdout, stderr } = await pagewright(dir, 'check')
    const found = Object.fromEntries(
      [...stdout.matchAll(/^(\S+:\d+:\d+) ([\s\S]*?)\n>/gm)].map(([, place, message]) => [place, message]),
    )
    const inShop = Object.entries(found).filter(([place]) => place.startsWith('pages/shop.ejs:'))

    expect([status, stderr]).toEqual([1, ''])
    expect(inShop.map(([place, message]) => [Number(place.split(':')[1]), message])).toEqual(
      planted.map(([, message], index) => [index + 2, expect.stringContaining(message)]),
    )
    expect(Object.entries(found).filter(([place]) => !place.startsWith('pages/shop.ejs:'))).toEqual(
      Object.entries(elsewhere).map(([place, message]) => [place, expect.stringContaining(message)]),
    )
    expect(stdout).toContain('> 3 | <%= product.nmae %>\n    |             ^\n')
    expect(readdirSync(dir).filter((name) => name.startsWith('.'))).toEqual([])
  },
)

test.concurrent.each(setups)('finds nothing in sound templates, with %s', { timeout: 120_000 }, async (_, make) => {
  expect(await pagewright(make(sound), 'check')).toEqual({
    status: 0,
    stdout: 'No problems in 6 templates.\n',
    stderr: '',
  })
})

test.concurrent('follows the delimiters of the app', { timeout: 120_000 }, async () => {
  const custom = APP.replace('register(views)', "register(views, { options: { delimiter: '?' } })")
  const { stdout } = await pagewright(
    createProject({ 'app.ts': custom, 'pages/a.ejs': '<%= text %>\n<?= nope ?>' }),
    'check',
  )
  expect(stdout).toMatch(/^pages\/a\.ejs:2:5 nope is not defined.*1 problem in 1 template/s)
})

test.concurrent.each([
  ['the session plugin', "register(import('@pagewright/session'), { secret: 'x'.repeat(32) })", 'No problems'],
  ['another decorator named sessions', "decorate('sessions', {} as never)", 'flash is not defined'],
])('knows whether templates have flash, with %s', { timeout: 120_000 }, async (_, call, expected) => {
  const app = APP.replace('register(views)', `register(views).${call}`)
  const { stdout } = await pagewright(createProject({ 'app.ts': app, 'pages/a.ejs': '<%= flash.notice %>' }), 'check')
  expect(stdout).toContain(expected)
})

test.concurrent('says so when the app has no TypeScript', async () => {
  const dir = createFolder({ 'app.ts': APP, 'pages/a.ejs': '', 'node_modules/.keep': '' })
  for (const name of ['fastify', '@pagewright'])
    symlinkSync(join(repository, 'node_modules', name), join(dir, 'node_modules', name))
  expect((await pagewright(dir, 'check')).stderr).toBe(
    'pagewright: This needs TypeScript. Run "npm install --save-dev typescript".\n',
  )
})
