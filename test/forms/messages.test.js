// What the engine and validation say themselves, for a visitor whose language comes from i18n.
import { createForm } from '@pagewright/forms'
import i18n from '@pagewright/i18n'
import * as v from '@pagewright/validation'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { projectWith } from '../support/files.js'

async function postInGerman(schema, fields) {
  const dir = projectWith({ 'en.json': '{}', 'de.json': '{ "low": "Ab {min}, also {min, number}." }' })
  const app = Fastify()
  onTestFinished(() => app.close())
  await app.register(i18n, { dir, locales: ['en', 'de'] })
  app.post('/', (request) => createForm(schema, { request }).read(new URLSearchParams(fields)))
  const response = await app.inject({ method: 'POST', url: '/', headers: { 'accept-language': 'de' } })
  return response.json().issues.map(({ message }) => message)
}

test("a skipped time and a blank are explained in the visitor's language, whatever the library", async () => {
  const schema = z.object({
    rows: z.array(z.object({ at: z.date().meta({ timeZone: 'Europe/Berlin' }) })),
    // It takes any value, and so has no message of its own for a blank.
    name: z.coerce.string(),
  })
  const fields = { 'rows[0][at]': '', 'rows[1][at]': '2026-03-29T02:30', name: '' }
  const [skipped, blank] = await postInGerman(schema, fields)
  expect(skipped).toContain('Zeitumstellung')
  expect(blank).toBe('Füllen Sie dieses Feld aus.')
})

test("a translation shows a bound in the field's notation, unless it names a format", async () => {
  const schema = v.form({ price: v.decimal(v.greaterThan({ min: '1250.5', message: 'low' })).locale() })
  expect(await postInGerman(schema, { price: '1' })).toEqual(['Ab 1250,5, also 1.250,5.'])
})
