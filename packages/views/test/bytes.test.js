import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createRenderer, safe } from '../src/index.ts'
import { appWith, folderWith, later, renderBytes } from './support.js'

const FILES = {
  'layout.ejs': '<html>–<%- body %>|<%= section("aside") %></html>',
  'reads.ejs':
    '<%= body.length %><%- body %><%- include("inner") %><%= Object.keys(locals).includes("body") %><%= content %>',
  'inner.ejs': '(<%- body %>)',
  'waits.ejs': '<%- await later(body) %>',
  'late.ejs': '<%- body %><%= later().then(() => body) %>',
  'row.ejs': 'é<%= a %>',
  'calls.ejs': 'in<% print() %>out',
  'holds.ejs': 'a<%= later("<") %>b',
  'throws.ejs': 'lost<% null.x %>',
  'quits.ejs': 'lost<% return "kept" %>',
  'spills.ejs': '<%= big %><%= a %><% null.x %>',
  'twice.ejs': '<%= a %><%- body %><%= a %><%- body %><%= a %><%= body %>',
  'half.ejs': '<%= "😀"[0] %><%- body %><%- body %>',
  'joins.ejs': '<% print() %><%- "😀"[1] %>',
  'card.ejs': '[<%= body %>]',
}
const data = () => ({ a: '<ü>', big: 'ä<'.repeat(40_000), later, safe })

test.each([
  '<%- include("row") %><%- include("row", { a: 1 }) %><%= include("row") %><%= partial("row", { a }) %>',
  'a<% start("aside") %>b<%- include("row") %><% stop() %>c<%- include("row") %>',
  'a<% component("card") %>b<% component("card") %><%- include("row") %><% stop() %><% stop() %>c',
  'a<% function print() { %>printed<%- include("row") %><% } %><%- include("calls", { print }) %>b',
  'a<%- include("holds") %>b<%- include("row") %><%= later(1) %>c',
  'a<% try { %><%- include("throws") %><% } catch { %>b<%- include("row") %><% } %>c',
  'a<%- include("quits") %>b',
  '<%= big %><%- include("row", { a: big }) %><%- big %>',
  `${'long ✓ '.repeat(50)}<%= -0 %><%= 1.5 %><%= null %><%= 10n %><%= [1, "<"] %><%= safe("<i>") %><%- 1 %>`,
  '<%= "😀"[0] %><%= "😀"[1] %>x<%- "😀"[0] %>x<%= "😀"[1] %>',
  '<%= "long ".repeat(9) + "😀"[0] %><%= "😀"[1] + "<long>".repeat(9) %><%= "long ".repeat(9) + "😀"[0] %>x',
  '<% for (const n of [0, -1, 2 ** 31 - 1, 2 ** 31, 2 ** 53, 1e21, NaN]) { %><%= n %>,<%- n %>,<% } %>',
  '<% for (let i = 0; i < 3000; i++) { %>|<%= a + i %><%- include("row") %><%= i %><% } %>',
  '<%= a %><%- include("holds") %><%= big %><%- include("row", { a: big }) %><%= a %>',
  '<%= a %><% try { %><%- include("spills") %><% } catch { %><%= a %><% } %><%= big %>',
  '<% function print() { %><%= big %><% } %><%= a %><%- include("calls", { print }) %><%= a %>',
  '<%= "x".repeat(16_383) + "😀"[0] %><%= "😀"[1] %><%= "" %><%= big %><%= "😀"[0] %><%- "😀"[1] %>',
  '<% layout("half") %><%= "" %><%= "😀"[1] %>',
  '<% layout("half") %><%- include("joins", { print() {} }) %>x<%= "😀"[0] %>',
  '<% function print() { %><%- "😀"[0] %><% } %><%- include("joins", { print }) %>',
  '<% layout("twice") %><%= a %><%= big %><%= big.slice(0, 9000) %>',
  '<% layout("reads") %><%= a %><%= big %><%= a %>',
  '<% layout("reads") %>ü<%= a %>',
  '<% layout("waits") %>ü<%= a %>',
  '<% layout("late") %>ü<%= a %>',
  '<% layout(false) %>',
])('%s gives the same as bytes as it does as a string', async (page) => {
  const options = { dir: folderWith({ ...FILES, 'page.ejs': page }), layout: 'layout' }
  const expected = Buffer.from(await createRenderer(options).render('page', data()))
  expect((await renderBytes(options, data())).equals(expected)).toBe(true)
})

test('any text is encoded as Buffer.from encodes it', async () => {
  const units = fc.oneof(fc.nat(0xffff), fc.nat(0x90), fc.integer({ min: 0xd7ff, max: 0xe000 }))
  const texts = fc.sample(
    fc.array(units).map((codes) => String.fromCharCode(...codes)),
    { seed: 1, numRuns: 2000 },
  )
  const dir = folderWith({
    'page.ejs': '<% for (const text of texts) { %><%- include("one", { text }) %><% } %>',
    'one.ejs': '<%= text + "." %><%- text + "." %>',
  })
  const expected = Buffer.from(await createRenderer({ dir }).render('page', { texts }))
  expect((await renderBytes({ dir }, { texts })).equals(expected)).toBe(true)
})

test('a page that outgrows the shared buffer is whole, and so is the next', async () => {
  const dir = folderWith({ 'page.ejs': '<% for (let i = 0; i < count; i++) { %><%= text %>|<% } %>' })
  const text = 'a long – text <b>'.repeat(1000)
  const escaped = 'a long – text &lt;b&gt;'.repeat(1000)
  for (const count of [400, 1])
    expect((await renderBytes({ dir }, { text, count })).equals(Buffer.from(`${escaped}|`.repeat(count)))).toBe(true)
})

test('a render that a helper starts inside another does not disturb it', async () => {
  const dir = folderWith({ 'page.ejs': '<%= text %><% inside() %><%= text %>' })
  let inner
  const inside = () => {
    inner = renderBytes({ dir }, { text: 'in <'.repeat(20_000), inside() {} })
  }
  expect(String(await renderBytes({ dir }, { text: 'out >'.repeat(10), inside }))).toBe('out &gt;'.repeat(20))
  expect(String(await inner)).toBe('in &lt;'.repeat(40_000))
})

test('no page shows what another wrote, though they share a buffer', async () => {
  const app = await appWith(
    {
      'layout.ejs': '<% kept.push(() => body) %><%- body %>',
      'page.ejs': '<% kept.push(() => { %>late<% }) %><%= text %><%= inside() %>',
      'fails.ejs': '<% kept.push(() => { %>late<% }); null.x %>',
    },
    { output: 'bytes', layout: 'layout' },
  )
  const kept = []
  const read = []
  app.get('/:name', ({ params, query }, reply) => {
    const earlier = [...kept]
    const inside = () => void read.push(...earlier.map((each) => each()))
    return reply.view(params.name, { kept, text: query.text, inside })
  })
  const bodies = []
  for (const url of ['/page?text=first', '/fails', '/page?text=other']) bodies.push((await app.inject(url)).body)
  expect([bodies[0], bodies[2]]).toEqual(['first', 'other'])
  expect(read.filter(Boolean)).toEqual([])
})

test('hooks get a Buffer, and viewAsync and app.view still give strings', async () => {
  const app = await appWith({ 'page.ejs': '<%= a %>', 'waits.ejs': '<%= await a %>' }, { output: 'bytes' })
  const payloads = []
  app.addHook('onSend', async (_request, _reply, payload) => void payloads.push(Buffer.isBuffer(payload)))
  app.get('/:name', ({ params }, reply) => reply.view(params.name, { a: '–' }))
  app.get(
    '/async',
    async (_, reply) => typeof (await reply.viewAsync('page', { a: 1 })) + typeof (await app.view('page', { a: 1 })),
  )
  const responses = await Promise.all(['/page', '/waits'].map((url) => app.inject(url)))
  for (const { body, headers } of responses)
    expect([body, headers['content-type'], headers['content-length']]).toEqual(['–', 'text/html; charset=utf-8', '3'])
  expect(payloads).toEqual([true, true])
  expect((await app.inject('/async')).body).toBe('stringstring')
})
