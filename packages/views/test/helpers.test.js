import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { createBuiltInHelpers } from '../src/helpers/built-in.ts'
import { createRenderer, perRender, safe } from '../src/index.ts'
import { createSettings } from '../src/settings/settings.ts'
import { folderWith, later, render, rendererWith } from './support.js'

const run = (source, data, options, renderOptions) => createRenderer(options).renderString(source, data, renderOptions)
const print = (expression, data, options) => run(`<%= ${expression} %>`, data, options)

describe('escapers', () => {
  const x = `<a b="c">&'é 😀`

  test.each([
    ['e', '&lt;a b=&#34;c&#34;&gt;&amp;&#39;é 😀'],
    ['escapeHtml', '&lt;a b=&#34;c&#34;&gt;&amp;&#39;é 😀'],
    ['escapeHtmlAttr', '&lt;a&#x20;b&#x3D;&quot;c&quot;&gt;&amp;&#x27;&#xE9;&#x20;&#x1F600;'],
    ['escapeJs', '\\x3Ca\\x20b\\x3D\\x22c\\x22\\x3E\\x26\\x27\\u00E9\\x20\\uD83D\\uDE00'],
    ['escapeCss', '\\3C a\\20 b\\3D \\22 c\\22 \\3E \\26 \\27 \\E9 \\20 \\1F600 '],
    ['escapeUrl', '%3Ca%20b%3D%22c%22%3E%26%27%C3%A9%20%F0%9F%98%80'],
    ['json', '"\\u003Ca b=\\"c\\"\\u003E\\u0026\\u0027é 😀"'],
  ])('%s escapes once, in either tag', async (name, expected) => {
    expect(await run(`<%= ${name}(x) %>|<%- ${name}(x) %>`, { x })).toBe(`${expected}|${expected}`)
  })

  test('nothing is an empty string, and a broken character is no error', async () => {
    expect(await print('e(null) + escapeJs() + escapeUrl(null) + json()')).toBe('null')
    expect(await print('escapeUrl(x) + escapeHtmlAttr(x + "\\0")', { x: '\ud800' })).toBe(
      '%EF%BF%BD&amp;#xFFFD;&amp;#xFFFD;',
    )
  })

  test.each([
    'https://example.com/a?b=1',
    'HTTP://example.com',
    'mailto:a@example.com',
    'tel:+123',
    '/a:b',
    'a/b:c',
    '?to=javascript:1',
    '#top',
    '//example.com',
    '',
  ])('safeUrl keeps %j', async (x) => {
    expect(await print('safeUrl(x)', { x })).toBe(x)
  })

  test.each(['javascript:go()', ' JavaScript:go()', '\x01java\tscr\nipt:go()', 'data:text/html,a', 'vbscript:go'])(
    'safeUrl replaces %j',
    async (x) => {
      expect(await print("safeUrl(x) + ' ' + safeUrl(x, '/')", { x })).toBe('about:invalid /')
    },
  )

  test('safeUrl keeps a URL only if a browser reads a harmless scheme in it', () => {
    const renderer = rendererWith({ 'x.ejs': '<%- safeUrl(x) %>' }, { cache: true })
    const pieces = fc.constantFrom('java', 'script', 'javascript', 'data', ':', ' ', '\t', '\n', '\0', '/', 'http', 'a')
    const property = fc.property(fc.array(pieces), (all) => {
      const url = renderer.renderSync('x', { x: all.join('') })
      if (URL.canParse(url, 'https://example.com'))
        expect(['https:', 'http:', 'about:']).toContain(new URL(url, 'https://example.com').protocol)
    })
    fc.assert(property, { seed: 1, numRuns: 1000 })
  })

  test('any text comes back from its escaped form, which has nothing that could end its context', () => {
    const renderer = rendererWith(
      { 'x.ejs': '<%= escapeJs(x) %>\n<%= escapeUrl(x) %>\n<%= json({ x }) %>' },
      { cache: true },
    )
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constant('</script><!--\u2028'))
    const property = fc.property(text, (x) => {
      const [js, url, json] = renderer.renderSync('x', { x }).split('\n')
      expect([new Function(`return '${js}'`)(), decodeURIComponent(url), JSON.parse(json).x]).toEqual([x, x, x])
      expect(js + url).not.toMatch(/[<>"'&`$\s]/)
      expect(json).not.toMatch(/[<>&\u2028]/)
    })
    fc.assert(property, { seed: 1, numRuns: 300 })
  })

  test('only real markup passes unescaped', async () => {
    const forged = JSON.parse('{ "toHTML": "<", "html": "<", "pagewright.markup": true }')
    const foreign = { [Symbol.for('pagewright.markup')]: true, toString: () => '<i>' }
    expect(
      await run('<%= a %><%= safe("<u>") %><%= [b, "<"] %><%= c %>', { a: safe('<b>'), b: forged, c: foreign }),
    ).toBe('<b><u>[object Object],&lt;<i>')
  })
})

describe('attrs', () => {
  test.each([
    [{ id: 'a"b', n: 0, on: true, off: false, none: null, empty: '' }, 'id="a&#34;b" n="0" on empty=""'],
    [{ class: ['a', false, { b: true, c: false }] }, 'class="a b"'],
    [{ class: { a: false }, style: { color: 'red', top: 0, left: null } }, 'style="color: red; top: 0"'],
    [
      { 'aria-expanded': false, 'data-x': { a: 1 }, rel: ['a', 'b'] },
      'aria-expanded="false" data-x="{&#34;a&#34;:1}" rel="a b"',
    ],
    [{ title: safe('"><b>') }, 'title="&#34;&gt;&lt;b&gt;"'],
  ])('%j', async (x, expected) => {
    expect(await print('attrs(x)', { x })).toBe(expected)
  })

  test('refuses a name that would be more than a name', async () => {
    await expect(print('attrs(x)', { x: { 'a onload': 1 } })).rejects.toThrow('cannot write an attribute named')
  })
})

describe('formatters', () => {
  const x = new Date('2026-03-04T23:30:00Z')

  test.each([
    ['number(1234.5)', {}, '1,234.5'],
    ['number("1234.5", 2)', { locale: 'de_DE' }, '1.234,50'],
    ['number(0.25, { style: "percent" })', {}, '25%'],
    ['number("12345678901234567891")', {}, '12,345,678,901,234,567,891'],
    ['currency(5)', {}, '$5.00'],
    ['currency(5)', { currency: 'GBP' }, '£5.00'],
    ['currency(1234.5, "EUR", { locale: "de" })', {}, '1.234,50\u00a0€'],
    ['date(x)', {}, 'Mar 4, 2026'],
    ['date(x, "long")', { locale: 'en-GB', timeZone: 'Asia/Tokyo' }, '5 March 2026'],
    ['date(+x, { year: "numeric" })', {}, '2026'],
    ['date(x, "iso")', {}, '2026-03-04T23:30:00.000Z'],
    ['date("2026-03-04")', { timeZone: 'America/Denver' }, 'Mar 4, 2026'],
    ['date(null) + number(undefined) + currency("")', {}, ''],
  ])('%s with %j', async (expression, options, expected) => {
    expect(await print(expression, { x }, options)).toBe(expected)
  })

  test('formats that are kept are not mistaken for each other', async () => {
    const calls = {
      'number(1.5)': '1.5',
      'number(1.5, 0)': '2',
      'number(1.5, { locale: "de" })': '1,5',
      'currency(1.5)': '$1.50',
      'currency(1.5, "GBP")': '£1.50',
      'currency(1.5, "GBP", { minimumFractionDigits: 3 })': '£1.500',
      'date("2026-03-04T00:00Z")': 'Mar 3, 2026',
      'date("2026-03-04")': 'Mar 4, 2026',
    }
    const template = Object.keys(calls).map((call) => `<%= ${call} %>`)
    const html = await run([...template, ...template].join('|'), {}, { timeZone: 'America/Denver' })
    expect(html.split('|')).toEqual([...Object.values(calls), ...Object.values(calls)])
  })

  test('a render may have its own locale, and nonsense falls back', async () => {
    expect(await run('<%= number(1.5) %>', {}, {}, { locale: 'fr' })).toBe('1,5')
    expect(await run('<%= number(1.5) %>', {}, { locale: 'de' }, { locale: '*;q=' })).toBe('1,5')
  })

  test.each(['date("soon")', 'number("many")'])('%s names the value', async (expression) => {
    await expect(print(expression)).rejects.toThrow(/cannot read "(soon|many)"/)
  })
})

describe('asset', () => {
  const manifest = { 'app.css': 'app.1f.css', 'main.js': { file: 'assets/main.2e.js' } }

  test.each([
    ['css/my app.css', {}, '/css/my%20app.css'],
    ['/a.svg#icon', { base: '/static', version: '1.0' }, '/static/a.svg?v=1.0#icon'],
    ['a.css?x', { base: 'https://cdn.example/', version: '2' }, 'https://cdn.example/a.css?x&v=2'],
    ['https://other.example/a.js', { version: '2' }, 'https://other.example/a.js'],
    ['/app.css', { manifest }, '/app.1f.css'],
    ['main.js', { manifest }, '/assets/main.2e.js'],
  ])('%s with %j', async (x, assets, expected) => {
    expect(await run('<%- asset(x) %>', { x }, { assets })).toBe(expected)
  })

  test('reads a manifest file, and refuses a name that is not in it', async () => {
    const assets = { manifest: `${folderWith({ 'm.json': `\uFEFF${JSON.stringify(manifest)}` })}/m.json` }
    expect(await print('asset("app.css")', {}, { assets })).toBe('/app.1f.css')
    await expect(print('asset("constructor")', {}, { assets })).rejects.toThrow('found no "constructor"')
  })
})

describe('head helpers', () => {
  test.each([
    ['doctype()', '<!DOCTYPE html>'],
    ['headTitle("A <b>").prepend("Site").append("A <b>").setSeparator(" & ")', '<title>Site &amp; A &lt;b&gt;</title>'],
    ['headTitle("a").set("b").append("c")', '<title>b - c</title>'],
    [
      'headMeta("description", "\\"page").appendName("description", "default").setCharset("utf-8")',
      '<meta charset="utf-8">\n<meta name="description" content="&#34;page">',
    ],
    ['headMeta({ name: "a", content: 1 }).setName("a", 2)', '<meta name="a" content="2">'],
    [
      'headMeta().appendProperty("og:image", 1).appendProperty("og:image", 2).appendProperty("og:image", 1)',
      '<meta property="og:image" content="1">\n<meta property="og:image" content="2">',
    ],
    [
      'headLink("/a.css").appendStylesheet("/a.css").prependStylesheet("/b.css", "print")',
      '<link rel="stylesheet" href="/b.css" media="print">\n<link rel="stylesheet" href="/a.css">',
    ],
    ['(doctype("xhtml1_strict"), headLink({ rel: "icon", href: "/i" }))', '<link rel="icon" href="/i" />'],
    [
      'headScript("/a.js", { defer: true }).appendFile("/a.js").prependScript("f(\'</script><!--\')")',
      '<script>f(\'\\u003C/script>\\u003C!--\')</script>\n<script src="/a.js" defer></script>',
    ],
    ['(headScript("/a.js"), inlineScript("/b.js", "module"))', '<script src="/b.js" type="module"></script>'],
    ['headStyle("a{content:\'</style>\'}")', "<style>a{content:'<\\/style>'}</style>"],
    ['placeholder("p", "<").append(safe("<i>")).setPrefix("[").setSeparator(",").setPostfix("]")', '[&lt;,<i>]'],
    ['(placeholder("p", "x"), placeholder("q").setPrefix("["))', ''],
  ])('%s', async (expression, expected) => {
    expect(await print(expression)).toBe(expected)
  })

  test('scripts and styles carry the nonce', async () => {
    const source =
      '<%= headScript("/a") %><%= headStyle("b") %><%= headLink("/c").append({ rel: "icon", href: "/d" }) %>'
    expect(await run(source, {}, {}, { nonce: { script: 'S', style: 'T' } })).toBe(
      '<script src="/a" nonce="S"></script><style nonce="T">b</style><link rel="stylesheet" href="/c" nonce="T">\n<link rel="icon" href="/d">',
    )
  })
})

describe('custom helpers', () => {
  class Users {
    #name = 'Ada'
    name() {
      return this.#name
    }
  }
  const counter = perRender(() => {
    let n = 0
    return () => ++n
  })

  test('a function, an object, a provider and a service', async () => {
    const provider = (registry) => {
      registry.add('bold', (text) => safe(`<b>${text}</b>`))
      registry.add('asset', (path) => `mine/${path}`)
    }
    const helpers = [provider, { shout: (text) => `<${text}!`, users: new Users(), repo: { service: 'users' } }]
    const container = new Map([['users', new Users()]])
    const source =
      '<%= shout("a") %> <%= users.name() %> <%= users().name() %> <%= bold(1) %> <%= asset("x") %> <%= repo?.name() %>'
    expect(await run(source, {}, { helpers, container })).toBe('&lt;a! Ada Ada <b>1</b> mine/x Ada')
    expect(() => createRenderer({ helpers, container: new Map() })).toThrow('the service "users"')
  })

  test('data hides a helper, and this always reaches it', async () => {
    const source =
      '<%= number %> <%= this.number(1e3) %> <% [1].forEach(function () { %><%= this.number(2e3) %><% }) %>'
    expect(await run(source, { number: 7 })).toBe('7 1,000 2,000')
  })

  test('typeof, ??, ?. and locals ask about the data alone', async () => {
    const source =
      '<%= typeof date %>|<%= date ?? "none" %>|<%= locals.date %>|<%= date?.getDay() %>|<%= typeof mine %>'
    expect(await run(source, {}, { helpers: { mine() {} } })).toBe('undefined|none|||undefined')
  })

  test('a helper can be passed as a value, and request is null outside a request', async () => {
    expect(await run('<%- ["<"].map(e) %> <%= request === null %> <%= request?.url %>')).toBe('&lt; true ')
  })

  test('nothing leaks between interleaved renders', async () => {
    const files = {
      'page.ejs': `<% headTitle(id); mine = id; start("s") %><%= id %><% await later(0, wait); stop() %><%= counter() %><%_
        placeholder("p", id); headScript("/" + id); layout("frame") %><%- include("part") %>`,
      'part.ejs': '<% await later(0, 10 - wait) %><%= counter() %>',
      'frame.ejs':
        '<%= headTitle() %><%= section("s") %><%= placeholder("p") %><%= mine %><%= headScript() %><%- body %>',
    }
    const renderer = rendererWith(files, { cache: true, helpers: { counter, later } })
    const ids = Array.from({ length: 30 }, (_, n) => `r${n}`)
    const pages = await Promise.all(ids.map((id, n) => renderer.render('page', { id, wait: n % 10 })))
    expect(pages).toEqual(ids.map((id) => `<title>${id}</title>${id}${id}${id}<script src="/${id}"></script>12`))
  })
})

test('no two sets of built-in helpers have the same name', () => {
  const names = createBuiltInHelpers({}).map(({ name }) => name)
  expect(names).toContain('date')
  expect(names).toEqual([...new Set(names)])
})

test("what a template assigns to `this` hides the helper of that name, also in the page's includes", async () => {
  const names = createSettings({ helpers: { own: () => 1 } }).helpers.listNames(() => true)
  const page = names.map((name) => `<% this.${name} = 'd' %><%= this.${name} %>`).join('')
  const files = { 'page.ejs': `${page}<%- include('part') %>`, 'part.ejs': '<%= this.date %>' }
  expect(names).toContain('date')
  expect(await render(files, {}, { helpers: { own: () => 1 } })).toBe('d'.repeat(names.length + 1))
})

test('a call on `this` reaches the helper past an assigned value that is no function', async () => {
  expect(await render('<% number = 1000 %><%= this.number(number) %>')).toBe('1,000')
})
