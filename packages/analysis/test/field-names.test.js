import { getRootField, outlineField } from '@pagewright/forms/internal'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { listFieldsAfter, suggestFields } from '../src/read/field-names.ts'

const tree = z.object({ label: z.string(), children: z.array(z.lazy(() => tree)) })
const schema = z.object({
  'user.name': z.string(),
  rows: z.array(z.object({ sku: z.string() })),
  prices: z.record(z.string(), z.object({ net: z.number() })),
  pay: z.union([z.object({ iban: z.string() }), z.object({ card: z.string() })]),
  extra: z.unknown(),
  tree,
})
const page = { listFields: (action) => outlineField(getRootField(action === 'default' ? schema : undefined)) }
const TOP = Object.keys(schema.shape)
const DEEP = `tree${'[children][0]'.repeat(8)}`

test.each([
  ['user.name', undefined],
  ['rows[3].sku', undefined],
  ['prices[a.b][net]', undefined],
  ['pay.card', undefined],
  ['extra[any][thing]', undefined],
  ['user', TOP],
  ['rows[sku]', []],
  ['rows[0][skew]', ['sku']],
  ['prices[eur][gross]', ['net']],
  ['pay[cash]', ['iban', 'card']],
  [`${DEEP}[lable]`, ['label', 'children']],
])('in place of %s, the form has %j', (name, expected) => {
  expect(suggestFields(page, 'default', name)).toEqual(expected)
})

test('an action without a schema may have any field', () => {
  expect(suggestFields(page, 'other', 'any')).toBeUndefined()
})

test.each([
  ['', TOP],
  ['rows', []],
  ['rows[0]', ['sku']],
  ['missing', []],
])('the names after "%s" are %j', (name, expected) => {
  expect(listFieldsAfter(page, 'default', name)).toEqual(expected)
})
