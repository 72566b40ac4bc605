// The three laws of docs/reference/forms.md, for random schemas in four libraries. Chromium judges what is sent and what is blocked.
// FORM_CASES sets the number of schemas for each time zone, and FORM_SEED another seed.
import { inspect } from 'node:util'
import { createForm } from '@pagewright/forms'
import fc from 'fast-check'
import { expect, onTestFinished, vi } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { createSchemas } from './laws/libraries.js'
import { createValues, shapes, toStored } from './laws/shapes.js'
import { openSite } from './laws/site.js'
import { GERMAN, listTyping, renderFields, renderForm } from './laws/template.js'

const test = browserTests()
const CASES = Number(process.env.FORM_CASES ?? 25)
const SEED = Number(process.env.FORM_SEED ?? 15)
const ZONES = ['Europe/Berlin', 'America/Sao_Paulo', 'Pacific/Auckland']
const TARGETS = ['action="/body"', 'action="/formbody"', 'action="/body" enctype="multipart/form-data"']
const TOO_BIG = '123456'
const MISTAKES = [[], ['x'], [' a\u00a0 '], ['"><b>'], ['-5000.5'], [TOO_BIG], [TOO_BIG]]

const cases = shapes.chain((shape) =>
  fc.record({
    shape: fc.constant(shape),
    stored: createValues(shape),
    typed: createValues(shape, true),
    mistakes: fc.array(fc.tuple(fc.nat(), fc.constantFrom(...MISTAKES)), { minLength: 1, maxLength: 6 }),
    target: fc.constantFrom(...TARGETS),
  }),
)

async function checkLaws(page, submit, schema, { shape, stored, typed, mistakes, target }, usesFields) {
  function render(form, hasPlaceholders, write = renderForm) {
    form.defaults(toStored(shape, stored))
    return `<form method="post" ${target}>${write(form, shape, hasPlaceholders)}</form>`
  }
  async function post(submission) {
    const request = Object.assign(await submit(submission), GERMAN)
    const form = createForm(schema, { request })
    return { form, result: await form.read(request.body) }
  }

  const untouched = await post({ html: render(createForm(schema, { request: GERMAN }), false) })
  expect(untouched.result, 'untouched is unchanged').toStrictEqual({ valid: true, value: stored })

  if (usesFields) {
    // In ArkType the day is only a pattern, so the template has to say that a stored `Date` stands for one.
    const dayType = schema['~standard'].vendor === 'arktype' ? 'date' : undefined
    const fromFields = await post({ html: render(createForm(schema, { request: GERMAN }), dayType, renderFields) })
    expect(fromFields.result, 'also with field()').toStrictEqual({ valid: true, value: stored })
  }

  const html = render(createForm(schema, { request: GERMAN }), true)
  const typing = listTyping(shape, typed)
  const edited = await post({ html, typing })
  expect(edited.result, 'the browser is never stricter').toStrictEqual({ valid: true, value: typed })

  const withMistakes = mistakes.map(([index, texts]) => [typing[index % typing.length][0], texts])
  const { form, result } = await post({ html, typing: [...typing, ...withMistakes], skipsChecks: true })
  form.fail({ misspelt: 'Try again.' })
  const shown = await page.evaluate((each) => visitor.compare(each), render(form, true))
  expect(shown.shown, 'a failed post loses nothing').toEqual(shown.typed)
  expect(shown.hasUniqueIds).toBe(true)
  expect(shown.text, 'a failed post hides nothing').toContain('Try again.')
  expect(Object.values(shown.messages), 'each marked control has its message').not.toContain(null)
  for (const { name } of result.valid ? [] : form.errors) expect(shown.text).toContain(form.error(name))
  for (const [name, text] of shown.typed) {
    if (text === TOO_BIG && hasMaximum(shape, name))
      expect(shown.messages, 'the right control is marked').toHaveProperty([name])
  }
}

function hasMaximum(root, name) {
  const shape = name.match(/[^[\]]+/g).reduce((at, step) => at?.item ?? at?.members?.[step], root)
  return shape?.kind === 'number' && shape.max !== undefined
}

for (const [index, timezoneId] of ZONES.entries()) {
  test(
    `the three laws hold in ${timezoneId}`,
    async (open) => {
      vi.stubEnv('TZ', timezoneId)
      onTestFinished(() => vi.unstubAllEnvs())
      expect(new Date(0).getTimezoneOffset()).not.toBe(0)
      const page = await open({ timezoneId, windowState: 'minimized' })
      const submit = await openSite(page)

      for (const [number, each] of fc.sample(cases, { seed: SEED + index, numRuns: CASES }).entries()) {
        const schemas = Object.entries(createSchemas(each.shape))
        for (const [library, schema] of schemas) {
          // The libraries take turns at `field()`.
          await checkLaws(page, submit, schema, each, schema === schemas[number % schemas.length][1]).catch((error) => {
            error.message += `\nIn ${library}, for ${inspect(each, { depth: null, breakLength: 200, compact: 8 })}`
            throw error
          })
        }
      }
    },
    CASES * 5000,
  )
}
