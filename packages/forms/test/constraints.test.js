// Input that the server accepts only after trimming or changing it, or that a browser's own rules would refuse.
import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import * as b from 'valibot'
import { expect } from 'vitest'
import { z } from 'zod'
import { browserTests } from '../../../test/support/browser.js'
import { openSite } from './laws/site.js'

const test = browserTests()
const ours = (x) => v.form({ x })
const zod = (x) => z.object({ x })

/** The schema, what is typed, the value, and what the input showed at first. */
const ACCEPTED = [
  [
    zod(
      z
        .string()
        .toUpperCase()
        .regex(/^[A-Z]+$/),
    ),
    'abc',
    'ABC',
  ],
  [zod(z.string().trim().regex(/^\d+$/)), ' 123', '123'],
  [zod(z.string().regex(/^.{2}$/)), '😀', '😀'],
  [zod(z.string().regex(/^\p{L}+$/u)), 'Jörg', 'Jörg'],
  [zod(z.string().regex(/^\d+$/).optional()), ' ', undefined],
  [zod(z.date()), '2026-03-04T10:00:30', new Date('2026-03-04T10:00:30Z'), new Date('2026-03-04T10:00Z')],
  [zod(z.number().multipleOf(5)), '10', 10, 7],
  [zod(z.number().min(1).multipleOf(5)), '10', 10],
  [zod(z.number().multipleOf(0.01)), '0.07', 0.07],
  [zod(z.int().min(5).catch(5)), '1.5', 5],
  [zod(z.preprocess((text) => Number(String(text).replace(',', '.')), z.number())), '1,5', 1.5],
  [zod(z.union([z.int().max(5), z.int().min(10)])), '11', 11],
  [b.object({ x: b.pipe(b.string(), b.toLowerCase(), b.regex(/^[a-z]+$/)) }), 'ABC', 'abc'],
  [ours(v.text(v.regex(/^\d+$/))), '123 ', '123'],
  [ours(v.text(v.emailAddress())), 'jörg@example.com', 'jörg@example.com'],
  [ours(v.text(v.emailAddress())), 'a@bücher.de', 'a@bücher.de'],
  [ours(v.text(v.uri())), '/about', '/about'],
  [ours(v.number(v.isFloat({ locale: 'de' }))), '1.234,5', 1234.5],
  [ours(v.text(v.stringLength({ min: 5 })).when('other')), 'a', undefined],
]

/** Loosening must not leave the browser with nothing to check. */
const BLOCKED = [
  [zod(z.string().regex(/^\d+$/)), 'abc'],
  [zod(z.string().min(3)), 'a'],
  [zod(z.int().max(5)), '6'],
  [zod(z.email()), 'ada'],
  [ours(v.text(v.regex(/^\d+$/))), 'abc'],
  [ours(v.text(v.emailAddress())), 'ada'],
  [ours(v.integer()), '1.5'],
  [ours(v.text()), ''],
]

function fill(schema, text, x) {
  const form = createForm(schema)
  form.defaults({ x })
  return {
    html: `<form method="post" action="/body"><input ${form.attrs('x')}></form>`,
    typing: [['x', text ? [text] : []]],
  }
}

test('the browser lets through what the server accepts', async (open) => {
  const submit = await openSite(await open({ windowState: 'minimized' }))
  for (const [schema, text, x, shown] of ACCEPTED) {
    const { body } = await submit(fill(schema, text, shown))
    expect.soft(await createForm(schema).read(body), text).toEqual({ valid: true, value: { x } })
  }
})

test('the browser still blocks plain mistakes', async (open) => {
  const page = await open()
  await openSite(page)
  for (const [schema, text] of BLOCKED) {
    expect.soft(await page.evaluate((each) => visitor.submit(each), fill(schema, text)), text).toHaveLength(1)
  }
})
