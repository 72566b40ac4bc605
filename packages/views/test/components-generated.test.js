// Compares generated pages of components, slots and snippets with what a few lines of plain JavaScript say they print.
import fc from 'fast-check'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import views from '../src/index.ts'
import { folderWith, writeFiles } from './support.js'

const PARTS = {
  'card.ejs': '[<%= slots.a %>|<%= body %>|<%= slots.b %>]',
  'slow-card.ejs': '[<% await wait(0, 2) %><%= slots.a %>|<%= body %>|<%= slots.b %>]',
  'forward.ejs': '<% component("card", { slots }) %><%= body %><% stop() %>',
  'call.ejs': '(<%= cell(value) %>)',
  'slow-call.ejs': '(<% await wait(0, 1) %><%= cell(value) %>)',
  'frame.ejs': '<body><%- body %></body>',
}

/** Waits for so many turns of the promise queue, so that each seed gives one order of events. */
async function wait(value, turns) {
  for (let turn = 0; turn < 3 * turns; turn++) await null
  return value
}

const kind = (name, fields) => fc.record({ kind: fc.constant(name), ...fields })
const turns = fc.nat(6)
const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(tie('node'), { maxLength: 3 }),
  node: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    kind('text', { text: fc.constantFrom('a', 'é', '<i>', '😀') }),
    kind('value'),
    kind('await', { turns }),
    kind('promise', { turns }),
    kind('function', { body: tie('nodes') }),
    kind('loop', { body: tie('nodes') }),
    kind('fragment', { body: tie('nodes') }),
    kind('failure', { body: tie('nodes') }),
    kind('component', {
      name: fc.constantFrom('card', 'slow-card', 'forward'),
      parts: fc.array(fc.tuple(fc.constantFrom('body', 'a', 'b'), tie('nodes')), { maxLength: 3 }),
    }),
    ...['print', 'all', 'partial', 'slow', 'defer', 'never'].map((use) =>
      kind('snippet', { use: fc.constant(use), body: tie('nodes') }),
    ),
  ),
}))

/** `x` is the page's data, or the argument of the nearest snippet. */
function write(list) {
  return list.map(writeNode).join('')
}

function writeNode(node) {
  const body = write(node.body ?? [])
  const [prefix, waits] = body.includes('await') ? ['async ', 'await '] : ['', '']
  switch (node.kind) {
    case 'text':
      return node.text
    case 'value':
      return '<%= x %>'
    case 'await':
      return `<% await wait(0, ${node.turns} + x.length % 2) %>`
    case 'promise':
      return `<%= wait(x, ${node.turns}) %>`
    case 'function':
      return `<% { const f = ${prefix}() => { %>${body}<% }; ${waits}f() } %>`
    case 'loop':
      return `<% [1, 2].forEach(() => { %>${body}<% }) %>`
    case 'fragment':
      return `<% fragment('f') %>${body}<% stop() %>`
    case 'failure':
      return `<% try { ${waits}snippet(${prefix}() => { %>${body}<% fragment('f'); throw new Error() })() } catch { %>!<% } %>`
    case 'component': {
      const parts = node.parts.map(([to, each]) =>
        to === 'body' ? write(each) : `<% slot('${to}') %>${write(each)}<% stop() %>`,
      )
      return `<% component('${node.name}') %>${parts.join('')}<% stop() %>`
    }
    default:
      return `<% { const cell = snippet(${prefix}(x) => { %>${body}<% }) %>${USES[node.use]}<% } %>`
  }
}

const USES = {
  print: '<%= cell(x + 1) %><%= cell(x + 22) %>',
  all: '<%- (await Promise.all([x + 1, x + 22].map(cell))).join("") %>',
  partial: '<%= partial("call", { cell, value: x + 1 }) %>',
  slow: '<%= partial("slow-call", { cell, value: x + 1 }) %>',
  defer: '<%= defer("slow-call", { cell, value: wait(x + 1, 1) }) %>',
  never: '',
}

function predict(list, x) {
  return list.map((node) => predictNode(node, x)).join('')
}

function predictNode({ kind, text, body, parts, use }, x) {
  if (kind === 'text') return text
  if (kind === 'value' || kind === 'promise') return x.replace('<', '&lt;')
  if (kind === 'await' || use === 'never') return ''
  if (kind === 'failure') return '!'
  if (kind === 'function' || kind === 'fragment') return predict(body, x)
  if (kind === 'loop') return predict(body, x).repeat(2)
  if (use === 'print' || use === 'all') return predict(body, `${x}1`) + predict(body, `${x}22`)
  if (use) return `(${predict(body, `${x}1`)})`
  const given = (name) => parts.flatMap(([to, each]) => (to === name ? each : []))
  return `[${['a', 'body', 'b'].map((name) => predict(given(name), x)).join('|')}]`
}

/** Does what the script of each streamed part does in a browser. */
function placeParts(html) {
  const PART = /<noscript>.*?<section data-part="([\w-]+)">(.*?)<\/section><script>.*?<\/script>/gs
  let page = html.replace(PART, '')
  for (const [, id, part] of html.matchAll(PART))
    page = page.replace(`<template id="${id}"></template><template id="${id}-end"></template>`, () => part)
  return page
}

test('components, slots and snippets print what they should, however they nest and wait', async () => {
  const dir = folderWith(PARTS)
  const app = Fastify()
  onTestFinished(() => app.close())
  for (const output of ['string', 'bytes']) {
    app.register(async (scope) => {
      await scope.register(views, { dir, output, layout: 'frame', defaultContext: { wait } })
      scope.get(`/${output}/:page`, ({ params }, reply) => reply.view(params.page, { x: '<' }))
      scope.get(`/${output}/:page/whole`, ({ params }) => scope.view(params.page, { x: '<' }))
    })
  }

  let count = 0
  let streamed = 0
  const property = fc.asyncProperty(nodes, async (list) => {
    const page = `page${count++}`
    const source = write(list)
    writeFiles(dir, { [`${page}.ejs`]: source })
    for (const url of [`/string/${page}`, `/bytes/${page}`, `/string/${page}/whole`]) {
      const { body } = await app.inject(url)
      if (body.includes('data-part')) streamed++
      expect(placeParts(body), source).toBe(`<body>${predict(list, '<')}</body>`)
    }
  })
  await fc.assert(property, { seed: 29, numRuns: Number(process.env.PROPERTY_RUNS ?? 100) })
  expect(streamed).toBeGreaterThan(count / 10)
}, 600_000)
