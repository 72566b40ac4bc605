// What `check` knows of layouts' data and of translations.
import { expect, test } from 'vitest'
import { createProject, pagewright } from './support.js'

const base = {
  'app.ts': `import i18n from '@pagewright/i18n'
import pages from '@pagewright/pages'
import views from '@pagewright/views'
import type { FastifyInstance } from 'fastify'

export default async function (app: FastifyInstance) {
  await app.register(i18n, { locales: ['en', 'en-GB', 'de', 'de-AT'] }).register(views).register(pages)
}`,
  'locales/en.json': '{\n"hi": "Hi {name}",\n"bye": "Bye"\n}',
  'locales/de.json': '{ "hi": "{title, select, other {Hallo}} {name}" }',
  'pages/_layout.ejs.ts':
    "export default async () => ({ menu: [{ label: 'a' }], size: 1, can: (_what: string) => true })",
  'pages/shop/_layout.ejs.ts': `import { definePage } from '@pagewright/pages'
export default definePage({ load: () => ({ size: 'large' }) })`,
  'pages/shop/index.ejs.ts': "export default { title: 'Shop' }",
}

/** The lines of each file. A pair is a mistake, and what is said of it. */
const lines = {
  'pages/_layout.ejs': [
    "<%= menu[0].label %><%= title %><%= can('edit') %><%= content %><%- body %><html <%= langAttrs() %>>",
    ['<%= menu[0].lable %>', "Property 'lable' does not exist"],
    ['<%= mneu %>', 'mneu is not defined'],
    ['<%= can(1) %>', "Argument of type 'number'"],
    ['<%= paginate({ total: 1, size: 1 }).nxt %>', "Property 'nxt' does not exist"],
  ],
  'pages/shop/_layout.ejs': ['<%= menu.length %><%= size.toUpperCase() %>', ['<%= size.toFixed() %>', 'toFixed']],
  'pages/blog/_layout.ejs': ['<%= anything %>', ['<%= menu.nope %>', "Property 'nope' does not exist"]],
  'pages/shop/index.ejs': [
    "<%= menu.length %><%= size.toUpperCase() %><%= url('shop') %><%= t('hi', { name: 1, title }) %>",
    "<%= t('hi', menu[0]) %><%= t(title) %><%= t('hi', { ...menu[0] }) %>",
    ["<%= t('ho') %>", 'There is no message "ho" in locales/en.json.'],
    ["<%= t(title ? 'bye' : 'by') %>", 'There is no message "by"'],
    ["<%= t('hi', { title }) %>", 'The message "hi" of locales/en.json needs {name}.'],
    ["<%= request.t('hu') %>", 'There is no message "hu"'],
    "<%= t('hi', { name: 1 }) %>",
  ],
  'pages/bare.ejs': ['<% layout(false) %>', ['<%= menu %>', 'menu is not defined']],
  'pages/api.ejs.ts': [
    "import type { FastifyRequest } from 'fastify'",
    "// request.t('old')",
    "export default (request: FastifyRequest) => [request.t('bye'), request.t('hi', { name: String([1, 2]), title: 1 }),",
    ["  request.t('nope'),", 'There is no message "nope"'],
    ["  request.server.i18n.t(request.locale, 'hi', { title: 1 })]", 'needs {name}'],
  ],
}

const toFiles = (keep) =>
  Object.fromEntries(
    Object.entries(lines).map(([file, all]) => [
      file,
      all
        .filter(keep)
        .map((line) => [line].flat()[0])
        .join('\n'),
    ]),
  )

test.concurrent('each planted mistake is found at its line, and nothing else', async () => {
  const { status, stdout } = await pagewright(createProject({ ...base, ...toFiles(() => true) }), 'check')
  const found = [...stdout.matchAll(/^(pages\S+?:\d+):\d+ (.*)/gm)].map(([, place, message]) => [place, message])
  const planted = Object.entries(lines).flatMap(([file, all]) =>
    all.flatMap((line, index) =>
      Array.isArray(line) ? [[`${file}:${index + 1}`, expect.stringContaining(line[1])]] : [],
    ),
  )
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(planted))
  expect(stdout).toContain(
    'locales/de.json:1:3 The message "hi" needs {title}, which pages/shop/index.ejs does not give.',
  )
  expect(status).toBe(1)
})

test.concurrent('an untranslated or stray key is a warning, which fails only with --strict', async () => {
  const dir = createProject({
    'app.ts': base['app.ts'],
    'locales/en.json': base['locales/en.json'],
    'locales/de.json': '{ "hi": "x", "by": "x" }',
    'pages/a.ejs': '',
  })
  const [loose, strict] = await Promise.all([pagewright(dir, 'check'), pagewright(dir, 'check', '--strict')])
  expect(loose.stdout).toContain('locales/en.json:3:1 warning: The message "bye" is not translated for de, de-AT.')
  expect(loose.stdout).toContain('locales/de.json:1:14 warning: The first locale, en, has no message "by".')
  expect(loose.stdout).toContain('No problems in 1 template, and 2 warnings.')
  expect(strict.stdout).toMatch(/^2 warnings in 1 template\. With --strict, a warning fails the check\.$/m)
  expect(strict.stdout).not.toContain('No problems')
  expect([loose.status, strict.status]).toEqual([0, 1])
})
