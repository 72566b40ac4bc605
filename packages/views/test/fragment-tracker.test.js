import { expect, test } from 'vitest'
import { perRender } from '../src/index.ts'
import { appWith, later } from './support.js'

const FRAGMENT = Symbol.for('pagewright.fragment')
const parts = {
  'part.ejs': '<%= at(name) %>',
  'slow.ejs': '<%= at(await later(name, wait)) %>',
  'card.ejs': '<%= at(name) %><%= body %>',
}

async function appThatNotes(page, seen) {
  const at = perRender(({ reply }) => (name) => {
    seen[name] = reply[FRAGMENT]?.isInside()
  })
  return appWith({ ...parts, 'page.ejs': page }, { helpers: { at, later } })
}

test.each([
  ['', 'at("in")', 'at("out")'],
  ['fragment("other"); at("out1"); stop()', 'fragment("inner"); at("in1"); stop(); at("in2")', 'at("out2")'],
  [
    'include("part", { name: "out1" })',
    'include("part", { name: "in1" }); partial("part", { name: "in2" })',
    'at("out2")',
  ],
  ['partial("slow", { name: "out1", wait: 2 })', 'at(await later("in", 8))', 'at(await later("out2"))'],
  ['', 'include("slow", { name: "in", wait: 2 })', 'try { await later(0, 8).then(() => null.x) } catch { at("out") }'],
  ['', 'component("card", { name: "in" }); __append(later("body")); stop()', 'at("out")'],
])('isInside() follows the code: %s [ %s ] %s', async (before, inside, after) => {
  const seen = {}
  const page = `<% ${before}; fragment('list'); ${inside}; stop(); ${after} %>`
  const app = await appThatNotes(page, seen)
  app.get('/', (_, reply) => reply.view('page', {}, { fragment: 'list' }))
  expect((await app.inject('/')).statusCode).toBe(200)
  const names = page.match(/(?<=")(in|out)\d?(?=")/g)
  expect(seen).toEqual(Object.fromEntries(names.map((name) => [name, name.startsWith('in')])))
})

test('it stays on the reply until a whole page is rendered', async () => {
  const app = await appThatNotes('<% fragment("list"); stop() %>', {})
  app.get('/', async (_, reply) => {
    await reply.viewAsync('page', {}, { fragment: 'list' })
    const afterFragment = reply[FRAGMENT].isInside()
    await reply.viewAsync('page')
    return JSON.stringify([afterFragment, FRAGMENT in reply && reply[FRAGMENT] !== undefined])
  })
  expect((await app.inject('/')).body).toBe('[false,false]')
})
