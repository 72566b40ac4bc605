// @module-tag editor
// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are templates
import fc from 'fast-check'
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest'
import { createProject } from '../../cli/test/support.js'
import { Editor } from './editor.js'
import { SHOP, waitUntilLearned } from './shop.js'

const INDEX = 'pages/index.ejs'
const FORM = 'pages/orders/[id]/edit.ejs'
const TEAM = 'pages/[team]/index.ejs'
const GUARDED = {
  'pages/[team]/_middleware.ts': `import { forbidden, guard } from '@pagewright/pages'
export default [guard(({ params }) => ({
  team: params.team ? { name: 'Blue', size: 3 } : forbidden(),
}))]`,
  'pages/[team]/_layout.ejs': '<%- body %>',
  [TEAM]: '',
}
let editor

beforeAll(async () => {
  // With TypeScript's default libraries, whose browser globals no template has.
  const { 'tsconfig.json': _, ...files } = SHOP
  editor = await Editor.start(createProject({ ...files, ...GUARDED }))
  await waitUntilLearned(editor)
})
afterEach(() => {
  editor.closeAll()
  expect(editor.log).toEqual([])
})
afterAll(async () => expect(await editor.stop()).toBe(0))

describe('completion', () => {
  test.each([
    '<%= products[0].‸ %>',
    '<%= products[0].ti‸ %>',
    '<%=products[0].‸%>',
    '<h1><%= products[0].‸</h1>\n<%= heading %>',
    '<%= products[0].‸',
    '<% for (const each of products) { %>\r\n😀 <%= each.‸ %>',
    '<% products.forEach((each) => { %><a href="<%= each.‸">',
    '<% if (products[0].‸) { %>',
    '<%= `${products[0].‸}` %>',
    '<%= locals.products[0].‸ -%>',
    '<% const { ‸ } = products[0] %>',
  ])('of properties in %j', async (text) => {
    expect((await editor.complete(INDEX, text)).sort()).toEqual(['price', 'title'])
  })

  test('of names has variables, then data and helpers, then globals, and nothing of the generated code', async () => {
    const labels = await editor.complete(INDEX, '<% for (const each of products) { %><%= misstyped + pro‸ %><% } %>')
    expect(labels[0]).toBe('each')
    for (const name of ['products', 'heading', 'shout', 'site', 'url', 'headTitle', 't'])
      expect(labels.indexOf(name), name).toSatisfy((index) => index > 0 && index < labels.indexOf('Math'))
    expect(labels.filter((label) => /^(__|~|template\d|misstyped$|pro$|Helpers$|document$)/.test(label))).toEqual([])
    expect(new Set(labels).size).toBe(labels.length)
  })

  test.each([
    [INDEX, '<%= locals.‸ %>', ['products', 'heading']],
    [INDEX, '<%= locals.hea‸ %>', ['heading']],
    [INDEX, '<%=‸%>', ['products']],
    [INDEX, '<%= this.‸ %>', ['shout']],
    [INDEX, "<%= t('cart.count', { count: ‸ }) %>", ['products']],
    [INDEX, '<%= site.‸ %>', ['name', 'open']],
    [FORM, '<%= ‸ %>', ['form', 'forms', 'saved']],
    [FORM, '<%= form.‸ %>', ['attrs', 'field']],
    [FORM, '<%= request.params.‸ %>', ['id']],
    [INDEX, "<%= partial('card', { ‸ }) %>", ['product', 'note']],
    ['templates/card.ejs', '<%# @data { size: number } %><%= ‸ %>', ['size', 'shout']],
    ['templates/card.ejs', "<%# @data { a: import('../products.ts').‸ } %>", ['Product']],
    ['templates/parts/badge.ejs', '<%= ‸ %>', ['label', 'shout']],
    ['templates/not-saved.ejs', '<%= ‸ %>', ['shout']],
    ['emails/apart.ejs', '<% const first = 1 %><%= ‸ %>', ['first', 'escapeUrl']],
  ])('in %s of %j has %j', async (path, text, labels) => {
    expect(await editor.complete(path, text)).toEqual(expect.arrayContaining(labels))
  })

  test.each([
    [INDEX, "<%= url('‸') %>", ['[team]/index', 'index', 'orders/[id]/edit']],
    [INDEX, "<%= t(heading ? 'a' : 'cart.‸') %>", ['cart.count', 'cart.empty']],
    ['templates/parts/badge.ejs', "<%- include('../‸') %>", expect.arrayContaining(['../card', '../receipt'])],
    ['templates/parts/badge.ejs', '<%- include("/‸") %>', ['/card', '/receipt']],
    [INDEX, "<%- include('‸", expect.arrayContaining(['_count', 'card', 'parts/badge'])],
    [FORM, "<%= form.attrs('‸') %>", ['address', 'address[city]', 'email', 'rows']],
    [FORM, "<%= form.attrs('address.‸') %>", ['address.city']],
    [FORM, "<%= form.attrs('rows[2][‸') %>", ['rows[2][amount]', 'rows[2][sku]']],
    [FORM, "<% for (const row of form.rows('rows')) { %><%= form.field(`${row}[‸`) %><% } %>", ['[amount]', '[sku]']],
    [FORM, "<% for (const row of form.rows('rows')) { %><%= form.field(row + '.‸') %><% } %>", ['.amount', '.sku']],
    [FORM, "<input <%= forms.cancel.attrs('‸ %>>", ['reason']],
    [FORM, "<% const copy = forms.cancel.for(1) %><%= copy.field('‸') %>", ['reason']],
    [INDEX, "<%= url('orders/[id]/edit', { ‸ }) %>", ['id']],
    [INDEX, "<%= t('cart.count', { c‸ }) %>", ['count']],
    [FORM, "<% form.defaults({ email: '', ‸ }) %>", ['address', 'rows']],
    [INDEX, '<p>pro‸</p>', []],
    [INDEX, '<%# pro‸ %>', []],
    [INDEX, '<%% pro‸ %>', []],
    [INDEX, '<% // pro‸ %>', []],
    [INDEX, "<%= shout('‸') %>", []],
  ])('in %s of %j', async (path, text, labels) => {
    expect((await editor.complete(path, text)).sort()).toEqual(labels)
  })

  test.each([
    ["<%- include('parts/b‸x') %>", 'parts/bx'],
    ["<%- include('parts/b‸ %>", 'parts/b'],
  ])('in %j replaces %j', async (text, replaced) => {
    const [{ textEdit }] = await editor.ask('completion', INDEX, text)
    expect(editor.read(INDEX).getText(textEdit.range)).toBe(replaced)
  })

  test.each([
    ['<%= ‸ %>', 'shout', 'shout: (text: string) => string', 'In capitals.'],
    ['<%= ‸ %>', 'csvCell', expect.stringContaining('csvCell'), 'One cell of a CSV file.'],
    ['<%= products[0].‸ %>', 'title', '(property) Product.title: string', 'As the catalogue prints it.'],
  ])('in %j, the item %s gets its type and its comment', async (text, label, detail, comment) => {
    const items = await editor.ask('completion', INDEX, text)
    const item = await editor.connection.sendRequest(
      'completionItem/resolve',
      items.find((each) => each.label === label),
    )
    expect([item.detail, item.documentation?.value]).toEqual([detail, comment])
  })
})

describe('hover', () => {
  test.each([
    ['<%= prod‸ucts %>', 'products: Product[]'],
    ['<% if (heading) { %><%= ‸heading %><% } %>', 'heading: string\n'],
    ['<%= products[0].tit‸le %>', 'As the catalogue prints it.'],
    ['<%= csv‸Cell(1) %>', 'One cell of a CSV file.'],
    ["<%= sho‸ut('a') %>", 'In capitals.'],
    ['<% const fir‸st = products[0] %>', 'const first: Product'],
    ["<%= url('orders/[id]/ed‸it') %>", 'GET, HEAD, POST /orders/:id/edit'],
    ["<%= t('cart.co‸unt') %>", 'locales/en.json, which needs count'],
    ["<%= partial('ca‸rd') %>", 'templates/card.ejs'],
  ])('%j shows %j', async (text, expected) => {
    expect((await editor.ask('hover', INDEX, text)).contents.value).toContain(expected)
  })

  test.each(['<p>prod‸ucts</p>', '<%= 1 ‸ + 1 %>', "<%= 'prod‸ucts' %>"])('%j shows nothing', async (text) => {
    expect(await editor.ask('hover', INDEX, text)).toBeNull()
  })
})

test.each([
  [INDEX, '<%= prod‸ucts %>', 'pages/index.ejs.ts: products: list(),'],
  [INDEX, '<%= locals.heading‸ %>', "pages/index.ejs.ts: heading: 'All' as string | undefined,"],
  [INDEX, '<%= products[0].‸price %>', 'products.ts: price: number'],
  [INDEX, "<%= sh‸out('a') %>", 'app.ts: shout: (text: string) => text.toUpperCase(),'],
  [INDEX, '<% const first = 1 %>\n<%= fir‸st %>', 'pages/index.ejs: first = 1 %>'],
  [INDEX, "<%= partial('parts/‸badge') %>", 'templates/parts/badge.ejs: <%= label %>'],
  [INDEX, "<%= partial('card', { no‸te: '' }) %>", 'templates/card.ejs: note?: string } %>'],
  [INDEX, "<%= url('orders/[id]/‸edit') %>", `${FORM}: `],
  [INDEX, "<%= t('cart.‸count') %>", 'locales/en.json: "count": "{count} items" } }'],
  [FORM, "<%= form.attrs('address[ci‸ty]') %>", `${FORM}.ts: city: z.string() }),`],
  [FORM, '<%= locals.sa‸ved %>', expect.stringContaining(`${FORM}.ts: saved: true`)],
  [
    'templates/receipt.ejs',
    '<%# @data { total: number } %>\n<%= to‸tal %>',
    'templates/receipt.ejs: total: number } %>',
  ],
  ['templates/parts/badge.ejs', '<%= la‸bel %>', 'templates/receipt.ejs: label: "Paid" }) %>'],
  ['pages/_count.ejs', '<%= pro‸ducts.length %>', 'pages/index.ejs.ts: products: list(),'],
])('in %s, the definition of %j', async (path, text, expected) => {
  expect(await editor.define(path, text)).toEqual([expected])
})

test.each([TEAM, 'pages/[team]/_layout.ejs'])('%s knows the values of its guard', async (path) => {
  expect(await editor.complete(path, '<%= ‸ %>')).toContain('team')
  expect((await editor.complete(path, '<%= team.‸ %>')).sort()).toEqual(['name', 'size'])
  expect((await editor.ask('hover', path, '<%= te‸am.name %>')).contents.value).toContain('size: number')
  expect(await editor.define(path, '<%= te‸am.name %>')).toEqual([
    expect.stringContaining('pages/[team]/_middleware.ts: team: params.team'),
  ])
  expect(await editor.diagnose(path, '<%= team.nmae %>')).toEqual([expect.stringContaining("'nmae'")])
  expect(await editor.complete(INDEX, '<%= ‸ %>')).not.toContain('team')
})

test('warns of a default that does not suit its field', async () => {
  expect(await editor.diagnose(FORM, "<% form.defaults({ rows: [{ amount: 'many' }] }) %>")).toEqual([
    expect.stringContaining('"rows[][amount]", which takes a number'),
  ])
})

describe('rename', () => {
  /** The saved text, with the cursor before the last `word`. */
  const at = (path, word) => SHOP[path].replace(new RegExp(`(.*)(?=\\b${word}\\b)`, 's'), '$1‸')
  const replaced = (path, ...pairs) => ({ [path]: pairs.reduce((text, pair) => text.replaceAll(...pair), SHOP[path]) })

  test('of a variable keeps the key of a shorthand', async () => {
    expect(await editor.rename(INDEX, SHOP[INDEX].replace('const ', 'const ‸'), 'item')).toEqual(
      replaced(INDEX, ['const product', 'const item'], ['{ product }', '{ product: item }']),
    )
  })

  test('of a URL keeps the name of its attribute', async () => {
    expect(await editor.rename(INDEX, '<% const ‸href = heading %><a <%= attrs({ href }) %>></a>', 'link')).toEqual({
      [INDEX]: '<% const link = heading %><a <%= attrs({ href: link }) %>></a>',
    })
  })

  test("of a page's data changes the code-behind, and an include that inherits it", async () => {
    expect(await editor.rename(INDEX, at(INDEX, 'products'), 'items')).toEqual({
      ...replaced(INDEX, ['products', 'items']),
      ...replaced('pages/_count.ejs', ['products', 'items']),
      ...replaced('pages/index.ejs.ts', ['products:', 'items:']),
    })
  })

  test('of data keeps locals. and shorthands working', async () => {
    const changed = await editor.rename(
      INDEX,
      '<%= locals.heading %><%= json({ heading }) %><%= hea‸ding %> heading',
      'top',
    )
    expect(changed[INDEX]).toBe('<%= locals.top %><%= json({ heading: top }) %><%= top %> heading')
  })

  test('of a property changes its type and each use', async () => {
    expect(await editor.rename('templates/card.ejs', at('templates/card.ejs', 'title'), 'name')).toEqual({
      ...replaced('templates/card.ejs', ['title', 'name']),
      ...replaced('products.ts', ['title', 'name']),
    })
  })

  test('of declared data changes the templates and the routes that pass it', async () => {
    expect(await editor.rename('templates/card.ejs', at('templates/card.ejs', 'product'), 'item')).toEqual({
      ...replaced('templates/card.ejs', ['product:', 'item:'], ['product.', 'item.']),
      ...replaced(INDEX, ['{ product }', '{ item: product }']),
    })
    expect(await editor.rename('templates/receipt.ejs', at('templates/receipt.ejs', 'total'), 'sum')).toEqual({
      ...replaced('templates/receipt.ejs', ['total', 'sum']),
      ...replaced('app.ts', ['total', 'sum']),
    })
  })

  test("of one of the app's helpers changes each template", async () => {
    editor.type('templates/parts/badge.ejs', '<%= shout(label) %>')
    expect(await editor.rename(INDEX, "<%= ‸shout('a') %>", 'yell')).toEqual({
      [INDEX]: "<%= yell('a') %>",
      'templates/parts/badge.ejs': '<%= yell(label) %>',
      ...replaced('app.ts', ['shout', 'yell']),
    })
  })

  test.each([
    ['<%= ‸csvCell(1) %>', 'cell', 'belongs to a package'],
    ['<%= products.‸length %>', 'size', 'belongs to a package'],
    ['<%= ‸unknown %>', 'known', 'has no declaration'],
    ['<%= ‸products %>', 'a-b', 'is not a name'],
    ['<%= ‸products %>', 'class', 'is a reserved word'],
    ['<% const all = 1 %><%= ‸products %>', 'all', 'has the name "all" already'],
    ['<% const ‸all = 1 %><%= products %>', 'products', 'has the name "products" already'],
    ['<%= ‸products %><% if ( %>', 'all', 'has a syntax error'],
  ])('in %j to %s is refused: %s', async (text, newName, message) => {
    await expect(editor.rename(INDEX, text, newName)).rejects.toThrow(message)
  })

  test.each([
    ['templates/receipt.ejs', "<%- include('pages::_count', { products: [] }) %>", 'from templates/receipt.ejs'],
    [
      'templates/receipt.ejs',
      "<%# @data { products: [] } %><%- include('pages::_count') %>",
      'from templates/receipt.ejs',
    ],
    ['pages/_count.ejs', '<%# @data { products: unknown[] } %><%= products.length %>', 'from pages/index.ejs'],
  ])('is refused if an include would get both names: %s has %j', async (path, text, message) => {
    editor.type(path, text)
    await expect(editor.rename(INDEX, at(INDEX, 'products'), 'items')).rejects.toThrow(
      `_count.ejs gets "products" ${message}`,
    )
  })
})

describe('a rename that could break the site is refused', () => {
  const CODE = 'pages/index.ejs.ts'
  const page = (definition) =>
    `import { definePage } from '@pagewright/pages'\nexport default definePage({ ${definition} })`
  const inApp = (code) => SHOP['app.ts'].replace("  app.get('/receipt'", `  ${code}\n  app.get('/receipt'`)
  const TOTAL = ['templates/receipt.ejs', '<%# @data { total: number } %><%= ‸total %>']

  test.each([
    [
      'a key for a partial with no types',
      INDEX,
      "<%= partial('parts/badge', { ‸label: 1 }) %>",
      {},
      'no type declares',
    ],
    ['a value of a message', INDEX, "<%= t('cart.count', { ‸count: 1 }) %>", {}, 'no type declares'],
    ['a default', INDEX, '<%= ‸site %>', { [CODE]: 'export default { site: 1 }' }, 'also gives templates "site"'],
    [
      'a local',
      INDEX,
      '<%= ‸heading %>',
      {
        'app.ts': inApp(
          'app.addHook("onRequest", async (_, reply) => void Object.assign(reply.locals, { heading: 1 }))',
        ),
      },
      'app.ts:20 also gives',
    ],
    [
      'what an action returns too',
      INDEX,
      '<%= ‸a %>',
      { [CODE]: page('load: () => ({ a: 1 }), actions: { default: () => ({ a: 2 }) }') },
      `${CODE}:2 also gives`,
    ],
    [
      'a name in a string',
      INDEX,
      "<% if ('heading' in locals) { %><%= ‸heading %><% } %>",
      {},
      'index.ejs:1 reads "heading"',
    ],
    [
      'a name in a pattern',
      INDEX,
      "<%= ‸heading %><%- include('_count') %>",
      { 'pages/_count.ejs': '<% const { heading: h } = locals %>' },
      '_count.ejs:1 reads',
    ],
    [
      'an include with a computed name',
      INDEX,
      "<%= ‸heading %><%- include('parts/' + 1) %>",
      { 'templates/parts/badge.ejs': '<%= heading %>' },
      'badge.ejs may get "heading"',
    ],
    [
      'a partial with a computed name',
      ...TOTAL,
      { [INDEX]: "<%= partial(heading ? 'receipt' : 'card', { total: 1 }) %>" },
      'may get "total" from pages/index.ejs',
    ],
    [
      'a call on this',
      ...TOTAL,
      { [INDEX]: "<%= this.partial('receipt', { total: 1 }) %>" },
      'may get "total" from pages/index.ejs',
    ],
    [
      'a wrapper of reply.view',
      ...TOTAL,
      { 'app.ts': inApp('const show = (reply, name, data) => reply.view(name, data)') },
      'may get "total" from app.ts',
    ],
    [
      'a layout that a route fills too',
      INDEX,
      '<%= ‸heading %>',
      {
        'pages/_layout.ejs': '<%= locals.heading %>',
        [FORM]: '',
        'app.ts': inApp("app.view('card', { heading: 1 }, { layout: 'pages::_layout' })"),
      },
      'gets "heading" from app.ts',
    ],
    [
      'a property that a partial reads with no type',
      INDEX,
      '<%= products[0].‸price %>',
      { 'pages/_count.ejs': '<%= products[0].price %>' },
      '_count.ejs:1 reads "price"',
    ],
    [
      'a property that becomes a name',
      INDEX,
      "<%= products[0].‸price %><%- include('_count', products[0]) %>",
      { 'pages/_count.ejs': '<%= price %>' },
      'passes whole',
    ],
    [
      'a parameter',
      INDEX,
      '<%= params.‸id %>',
      { [CODE]: page("params: { id: 'int' }, load: ({ params }) => ({ params })") },
      'a name in URLs or forms',
    ],
    [
      'a field of a schema',
      INDEX,
      '<%= query.‸q %>',
      {
        [CODE]: `import { z } from 'zod';${page('query: z.object({ q: z.string() }), load: ({ query }) => ({ query })')}`,
      },
      'a name in URLs or forms',
    ],
    [
      'the default of a field',
      FORM,
      '<% form.defaults(user) %><%= user.‸email %>',
      { [`${FORM}.ts`]: page("load: () => ({ user: { email: '' } })") },
      'has a field "email"',
    ],
  ])('%s', async (_, path, text, others, message) => {
    for (const [other, content] of Object.entries(others)) editor.type(other, content)
    await expect(editor.rename(path, text, 'fresh')).rejects.toThrow(message)
  })

  test.each(['heading', 'site', 'currency', 'note'])(
    'the new name %s, which the page or an include has',
    async (newName) => {
      editor.type('pages/_count.ejs', '<%= locals.note %>')
      await expect(editor.rename(INDEX, "<%= ‸products %><%- include('_count') %>", newName)).rejects.toThrow(
        `has the name "${newName}"`,
      )
    },
  )

  test('a second one, while a script that the first has changed is not saved', async () => {
    const changed = await editor.rename(INDEX, '<%= ‸heading %><%= products %>', 'headline')
    await expect(editor.rename(INDEX, changed[INDEX].replace('products', '‸products'), 'all')).rejects.toThrow(
      `Save ${CODE} first`,
    )
  })
})

describe('diagnostics of unsaved text', () => {
  test.each([
    [INDEX, SHOP[INDEX], []],
    [INDEX, '😀\r\n<%= products[0].titel %>', ["titel: Property 'titel' does not exist"]],
    [INDEX, '<%= prodcts %>', ['prodcts: prodcts is not defined. Did you mean products?']],
    [INDEX, '<%- heading %>', ['heading: This prints text without escaping']],
    [INDEX, '<%- heading %><%# pagewright-ignore %>', []],
    [INDEX, '<div><a href="/ordres/1/edit"></a>', ['<div: This <div> is never closed', '/ordres/1/edit: No page']],
    [INDEX, "<%= partial('crad') %><%= partial('card', {}) %>", ["'crad': ", "Property 'product' is missing"]],
    [INDEX, "<%= t('cart.count', {}) %>", ['needs {count}']],
    [FORM, "<%= form.value('rows[0].skew') %><%= form.value('rows[1][sku]') %>", ['The fields there are: sku, amount']],
    [INDEX, '<%= products[0].titel %>\n<%= products. %>', ['titel: ', '<%=: ']],
    [INDEX, '<% for (const each of products) { %>\n<p><%= each.titel %>', ['<%: This "{" is never closed', 'titel: ']],
    [INDEX, "<% this.date = 'd' %><%= this.date %>", []],
    [FORM, "<%= form.select('email', { 30: 'Abel', 4: 'Bea' }) %>", ['{: The choice "4" will be shown before "30"']],
    [FORM, "<%= form.for(1).field('email') %>", ['form: This form does not print its hidden()']],
    [INDEX, '<p><%= heading</p>', ['<%=: ']],
    ['templates/card.ejs', '<%# @data { a: } %>', ['Type expected']],
  ])('in %s of %j', async (path, text, expected) => {
    expect(await editor.diagnose(path, text)).toEqual(expected.map((each) => expect.stringContaining(each)))
  })

  test.each([
    ['templates/card.ejs', '<%# @data { a: } %>'],
    ['templates/card.ejs', '<%# @data { a: `string %>'],
    ['templates/card.ejs', '<% if (a { %>'],
    ['products.ts', `${SHOP['products.ts']}\nconst half = (`],
  ])('are not hidden by a syntax error in %s: %j', async (path, text) => {
    editor.type(path, text)
    expect(
      await editor.diagnose(INDEX, "<%= partial('card', { product: products[0] }) %><%= products[0].titel %>"),
    ).toEqual([expect.stringContaining('titel: ')])
  })

  test("follow an unsaved change to a partial's data, and to a code-behind", async () => {
    editor.type('templates/card.ejs', '<%# @data { other: 1 } %>')
    expect(await editor.diagnose(INDEX)).toEqual([expect.stringContaining("'product' does not exist")])
    editor.type('pages/index.ejs.ts', 'export default { other: 1 }')
    expect(await editor.diagnose(INDEX, '<%= other %>')).toEqual([])
  })
})

test('every request is answered at any point of typing a template', async () => {
  const whole = `<%# @data { rows: { a: string }[] } %><% rows.forEach(({ a }, i) => { -%>
<a href="<%= url('index', { i }) %>"><%- include(\`card\`, { a, ...locals }) %></a><% }) %><% class A { #b } /x/.test(t("a" + 1)) %>`
  const cut = fc.nat(whole.length)
  const property = fc.asyncProperty(cut, cut, async (start, end) => {
    const text = `${whole.slice(0, start)}‸${whole.slice(Math.max(start, end))}`
    for (const method of ['completion', 'hover', 'definition']) await editor.ask(method, FORM, text)
    expect(await editor.diagnose(FORM)).toBeInstanceOf(Array)
  })
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 15) })
})
