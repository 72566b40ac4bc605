import { createForm } from '@pagewright/forms'
import { expect, test } from 'vitest'
import { z } from 'zod'

const TOO_LARGE = expect.objectContaining({ code: 'PW_FORM_TOO_LARGE', statusCode: 413 })
const times = (length, create) => Array.from({ length }, (_, index) => create(index))

async function afterPost(shape, body) {
  const form = createForm(z.object({ title: z.string(), ...shape }))
  await form.read(body)
  return form
}

test('a list that loses rows says so, once', async () => {
  const shape = { rows: z.array(z.string()).max(20) }
  const listNotices = (form) => form.errors.filter(({ message }) => message.includes('are not shown'))
  const whole = await afterPost(shape, { rows: times(120, String) })
  expect([whole.rows('rows').length, listNotices(whole).length]).toEqual([120, 0])

  const cut = await afterPost(shape, { rows: times(121, String) })
  cut.fail({ title: 'Taken.' })
  expect([cut.rows('rows').length, listNotices(cut).length]).toEqual([120, 1])
  expect(cut.error()).toContain('the last ones are not shown')
})

test('a row button refuses to leave rows out, because its page has no issues', async () => {
  const body = { rows: times(121, String), _rows: 'default:rows:121:add' }
  const form = await afterPost({ rows: z.array(z.string()).max(20) }, body)
  expect(() => form.rows('rows')).toThrow(TOO_LARGE)
})

test('the rows of all lists share the budget, and none is left out', async () => {
  const shape = { lists: z.array(z.array(z.string())) }
  const countRows = (form) => form.rows('lists').flatMap((list) => form.rows(list)).length
  expect(countRows(await afterPost(shape, { lists: times(6000, () => ['a']) }))).toBe(6000)
  const form = await afterPost(shape, { lists: times(3, () => times(9000, String)) })
  expect(() => countRows(form)).toThrow(TOO_LARGE)
})

test('a row beyond the maximum of its list counts as 20,000 characters', async () => {
  const shape = { lists: z.array(z.array(z.string()).max(1)) }
  async function countRows(lists) {
    const form = await afterPost(shape, { lists: times(lists, () => times(51, String)) })
    return form.rows('lists').flatMap((list) => form.rows(list)).length
  }
  expect(await countRows(9)).toBe(9 * 51)
  await expect(countRows(10)).rejects.toEqual(TOO_LARGE)
})

test('asking for the same rows again costs nothing, and spare rows are no surplus', async () => {
  const form = await afterPost({ lists: z.array(z.array(z.string()).max(1)) }, { lists: times(1100, () => ['a']) })
  for (const list of form.rows('lists')) expect(form.rows(list, 2)).toHaveLength(2)
  for (let count = 0; count < 30; count++) expect(form.rows('lists')).toHaveLength(1100)
})

test('a select keeps every value that it has no option for', async () => {
  const form = await afterPost({ tags: z.array(z.string()) }, { tags: times(300, String) })
  expect(String(form.select('tags', [])).match(/ selected/g)).toHaveLength(300)
})

test.each([
  ['textarea', (form) => form.textarea('text')],
  ['value', (form) => form.value('text')],
  ['a label', (form) => form.field('title', { label: 'x'.repeat(1_000_000) })],
  ['a button', (form) => form.addRow('rows', 'x'.repeat(1_000_000))],
])('%s counts after a post, and not before', async (_, write) => {
  const shape = { text: z.string(), rows: z.array(z.string()) }
  const values = { text: 'x'.repeat(1_000_000) }
  const posted = await afterPost(shape, values)
  expect(() => times(21, () => write(posted))).toThrow(TOO_LARGE)

  const fresh = createForm(z.object(shape))
  fresh.defaults(values)
  expect(times(21, () => write(fresh))).toHaveLength(21)
})

test('messages count', async () => {
  const form = await afterPost({ text: z.string('x'.repeat(2000)) }, {})
  expect(() => times(10_001, () => form.message('text'))).toThrow(TOO_LARGE)
})
