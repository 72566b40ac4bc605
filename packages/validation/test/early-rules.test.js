import * as v from '@pagewright/validation'
import { expect, test } from 'vitest'

const fields = { name: v.text(), from: v.day(), to: v.day() }
const inOrder = (callback = ({ from, to }) => from < to) => v.callback({ callback, reads: ['from', 'to'], field: 'to' })
const list = ({ issues = [] }) => issues.map(({ path, code }) => `${path.join('.')} ${code}`)
const BACKWARDS = { from: '2026-03-05', to: '2026-03-04' }

test('a rule that names its fields runs once those are valid', () => {
  const stay = v.form(
    fields,
    inOrder(),
    v.callback(() => false),
  )
  expect(list(stay.validate(BACKWARDS))).toEqual(['name isEmpty', 'to callbackValue'])
  expect(list(stay.validate({ ...BACKWARDS, from: 'x' }))).toEqual(['name isEmpty', 'from dateInvalidDate'])
  expect(list(stay.validate({ ...BACKWARDS, from: '2026-03-01' }))).toEqual(['name isEmpty'])
  expect(list(stay.validate({ ...BACKWARDS, name: 'Ada' }))).toEqual(['to callbackValue', ' callbackValue'])
})

test('it may be async, in a chain, and in a row', async () => {
  const row = v.form(
    fields,
    v.chain(
      inOrder(async ({ from, to }) => from < to),
      v.callback(() => false),
    ),
  )
  const result = await v.form({ stays: v.list(row) }).validate({ stays: [BACKWARDS] })
  expect(list(result)).toEqual(['stays.0.name isEmpty', 'stays.0.to callbackValue'])
})

test('it sees only the fields that passed, and waits for the whole of a group', () => {
  const seen = []
  const rule = v.callback({ callback: (value) => seen.push(value), reads: 'place' })
  const form = v.form({ name: v.text(), place: v.form({ floor: v.integer() }) }, rule)
  for (const floor of ['x', '2']) form.validate({ place: { floor } })
  expect(seen).toEqual([{ place: { floor: 2 } }])
})

test('a name that is no field is an error', () => {
  expect(() => v.form({ from: v.day() }, inOrder())).toThrow('reads "to". Its fields are from')
  expect(() => v.day(inOrder())).toThrow(expect.objectContaining({ code: 'PW_VALIDATION_USAGE' }))
})
