import formbody from '@fastify/formbody'
import body from '@pagewright/body'
import { createForm } from '@pagewright/forms'
import fc from 'fast-check'
import Fastify from 'fastify'
import { expect, test } from 'vitest'
import { createSchemas } from './laws/libraries.js'
import { createValues, portableShapes } from './laws/shapes.js'
import { GERMAN, listTyping } from './laws/template.js'

const ODD_TEXTS = [
  '',
  ' ',
  '5.',
  '+5',
  '05',
  '5.0',
  ' 5 ',
  '.5',
  '5,5',
  '0x10',
  'Infinity',
  ' off',
  'on',
  '0',
  'NO',
  '10',
]

const headers = { 'content-type': 'application/x-www-form-urlencoded' }
const request = { ...GERMAN, headers }

async function createParser(plugin) {
  const app = Fastify().register(plugin)
  app.post('/', async (request) => request.body ?? {})
  return async (payload) => (await app.inject({ method: 'POST', url: '/', headers, payload })).json()
}

const posts = portableShapes.chain((shape) =>
  fc.record({
    shape: fc.constant(shape),
    value: createValues(shape, true),
    changes: fc.array(fc.tuple(fc.nat(), fc.subarray(ODD_TEXTS, { maxLength: 2 })), { maxLength: 3 }),
  }),
)

/** Text is left alone, since only `v.text()` trims it. */
function isText(root, name) {
  const { kind } = name.match(/[^[\]]+/g).reduce((at, step) => at.item ?? at.members[step], root)
  return ['text', 'pattern', 'email', 'day'].includes(kind)
}

test('a post gives one result, whatever the library and the parser', async () => {
  const parsers = await Promise.all([body, formbody].map(createParser))
  const property = fc.asyncProperty(posts, async ({ shape, value, changes }) => {
    const typing = listTyping(shape, value)
    for (const [index, texts] of changes) {
      const entry = typing[index % typing.length]
      entry[1] = isText(shape, entry[0]) ? [''] : texts
    }
    const payload = String(new URLSearchParams(typing.flatMap(([name, texts]) => texts.map((text) => [name, text]))))
    const bodies = await Promise.all(parsers.map((parse) => parse(payload)))

    const results = []
    for (const [library, schema] of Object.entries(createSchemas(shape))) {
      for (const each of bodies) {
        const { valid, value } = await createForm(schema, { request }).read(each)
        results.push([library, { valid, value }])
      }
    }
    for (const [library, result] of results)
      expect(result, `${library}: ${decodeURIComponent(payload)}`).toEqual(results[0][1])
  })
  await fc.assert(property, { seed: 15, numRuns: Number(process.env.FORM_CASES ?? 150), endOnFailure: true })
})
