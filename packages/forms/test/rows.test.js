// The buttons that add and remove the rows of a list.
import { createForm } from '@pagewright/forms'
import { expect, test } from 'vitest'
import { z } from 'zod'

const row = z.object({ id: z.string().optional(), name: z.string() })
const schema = z.object({ title: z.string().optional(), rows: z.array(row).min(1).max(3) })
const ROWS = ['a', 'b', 'c'].map((name) => ({ id: `id-${name}`, name }))

function editing(rows) {
  const form = createForm(schema)
  form.defaults({ rows })
  return form
}

/** Posts the names of these rows through a button of their page. The ids are disabled, so they are not sent. */
async function press(rows, writeButton) {
  const [, name, value] = /<button name="(.*?)"[^>]* value="(.*?)"/.exec(writeButton(editing(rows)))
  const form = editing(rows)
  await form.read(
    new URLSearchParams([...rows.map((each, index) => [`rows[${index}][name]`, each.name]), [name, value]]),
  )
  return form
}

const add = (form) => form.addRow('rows', 'Add')
const remove = (index) => (form) => form.removeRow(`rows[${index}]`, 'Remove')
const isDisabled = (button) => /<button[^>]* disabled/.test(button)

test.each([
  [1, { add: false, remove: true }],
  [2, { add: false, remove: false }],
  [3, { add: true, remove: false }],
])('with %i rows in a list of 1 to 3, the disabled buttons are %j', (count, expected) => {
  const form = editing(ROWS.slice(0, count))
  expect({ add: isDisabled(add(form)), remove: isDisabled(remove(0)(form)) }).toEqual(expected)
})

test('Add is disabled once it has filled the list, and adds nothing if it is sent all the same', async () => {
  for (const count of [2, 3]) {
    const form = await press(ROWS.slice(0, count), add)
    expect([form.rows('rows').length, isDisabled(add(form))]).toEqual([3, true])
  }
})

test.each([
  [0, ['id-b b', 'id-c c']],
  [1, ['id-a a', 'id-c c']],
  [2, ['id-a a', 'id-b b']],
])('after row %i is removed, the others keep their own stored values', async (index, expected) => {
  const form = await press(ROWS, remove(index))
  const readId = (name) => /value="(.*?)"/.exec(form.attrs(`${name}[id]`, { disabled: true }))?.[1]
  expect(form.rows('rows').map((name) => `${readId(name)} ${form.value(`${name}[name]`)}`)).toEqual(expected)
})

test('a list that only one branch of a union has may lose its last row', () => {
  const pay = z.discriminatedUnion('by', [
    z.object({ by: z.literal('voucher'), codes: z.array(z.string()).min(1) }),
    z.object({ by: z.literal('cash') }),
  ])
  const form = createForm(z.object({ pay }))
  form.defaults({ pay: { by: 'voucher', codes: ['a'] } })
  expect(isDisabled(form.removeRow('pay[codes][0]', 'Remove'))).toBe(false)
})

test('a button for what is no list or no row is an error that names it', () => {
  const form = editing(ROWS)
  expect(() => form.addRow('title', 'Add')).toThrow('addRow("title") needs the name of a list')
  expect(() => form.removeRow('rows', 'Remove')).toThrow('removeRow("rows") needs the name of a row')
})
