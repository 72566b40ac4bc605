import { createForm } from '@pagewright/forms'
import * as v from '@pagewright/validation'
import { describe, expect, test } from 'vitest'
import { z } from 'zod'

const schema = z.object({
  unitPrice: z.number(),
  notes: z.string().optional(),
  public: z.boolean(),
  known: z.boolean().nullable(),
  size: z.enum(['s', 'l']),
  tags: z.array(z.enum(['a', 'b'])),
  rows: z.array(z.object({ sku: z.string() })),
})

function field(name, options, stored) {
  const form = createForm(schema)
  if (stored) form.defaults(stored)
  return String(form.field(name, options))
}

describe('field()', () => {
  test('ties the label, the hint and the message to the control, and escapes them', async () => {
    const form = createForm(z.object({ name: z.string().min(3, '<short>') }), { name: 'edit' })
    await form.read({ name: '"' })
    expect(String(form.field('name', { label: 'A & B', hint: '<i>', class: 'wide' }))).toBe(
      '<div class="field"><label for="edit-name">A &amp; B</label><small id="edit-name-hint" class="hint">&lt;i&gt;</small>' +
        '<input name="name" required aria-invalid="true" aria-describedby="edit-name-hint edit-name-error" value="&#34;" minlength="3" class="wide" id="edit-name">' +
        '<span id="edit-name-error" class="error">&lt;short&gt;</span></div>',
    )
  })

  test.each([
    ['unitPrice', {}, undefined, /<label for="default-unitPrice">Unit price<\/label><input type="number"/],
    ['rows[0][sku]', { id: 'own' }, undefined, /<label for="own">Sku<\/label><input name="rows\[0\]\[sku\]"/],
    ['notes', { rows: 3 }, undefined, /<textarea name="notes" rows="3"/],
    ['notes', { type: 'textarea' }, undefined, /<textarea name="notes" id/],
    ['notes', {}, { notes: 'a\nb' }, /<textarea[^>]*>\na\nb</],
    ['notes', { type: 'hidden' }, { notes: 'a' }, /^<input type="hidden"[^>]*>$/],
    [
      'notes',
      { choices: new Map([['x', 'X']]).entries() },
      undefined,
      /<option value=""><\/option><option value="x">X</,
    ],
    ['public', {}, { public: true }, /class="field checkbox"><input type="checkbox"[^>]* checked[^>]*> <label/],
    ['known', {}, { known: false }, /<option value=""><\/option><option value="true">Yes<.*"false" selected>No</],
    ['size', {}, undefined, /<select name="size" required[^>]*><option value=""><\/option><option value="s">/],
    ['size', {}, { size: 'l' }, /<select[^>]*><option value="s">s<\/option><option value="l" selected>/],
    [
      'size',
      { type: 'radio' },
      undefined,
      /^<fieldset class="field"><legend>Size<\/legend><label><input type="radio"[^>]* id="default-size"> s</,
    ],
    [
      'tags',
      { choices: { a: 'A' } },
      { tags: ['b'] },
      /value="a"[^>]*> A<\/label><label><input type="checkbox"[^>]*value="b" checked/,
    ],
    ['tags', { type: 'select' }, undefined, /<select name="tags" multiple/],
  ])('%s with %j and %j gets its control', (name, options, stored, expected) => {
    expect(field(name, options, stored)).toMatch(expected)
  })

  test.each([
    ['rows', {}, 'Loop over rows("rows")'],
    ['rows[0]', {}, 'Name one'],
    ['notes', { label: Promise.resolve('Notes') }, 'a promise as "label"'],
  ])('%s with %j is an error', (name, options, message) => {
    expect(() => field(name, options)).toThrow(message)
  })
})

test('without views, summary() links to the ids that field() gives', async () => {
  const form = createForm(schema)
  expect(form.summary()).toBe('')
  await form.read({ size: 's', unitPrice: '1' })
  form.fail({ '': 'Closed.', 'rows[1][sku]': 'Gone.' })
  expect(String(form.summary({ title: 'Oh' }))).toBe(
    '<div class="error-summary" role="alert" tabindex="-1" autofocus data-form="default"><h2>Oh</h2><ul><li><span class="error" role="alert">Closed.</span></li>' +
      '<li><a href="#default-rows-1-sku">Sku (2): Gone.</a></li></ul></div>',
  )
})

test('summary() takes no digit of a name for a row, and no missing id for an id', async () => {
  const form = createForm(z.object({ line2: z.string().min(2, 'Short.') }))
  await form.read({ line2: 'a' })
  form.attrs('line2')
  expect(String(form.summary())).toMatch(/<li><a href="#default-line2">Line ?2: Short\.<\/a><\/li>/)
})

test('a post from a row button is not valid, and has not failed', async () => {
  const form = createForm(schema)
  const [, value] = /value="([^"]*)"/.exec(form.addRow('rows', 'Add'))
  expect(await form.read(new URLSearchParams({ 'rows[0][sku]': 'a', _rows: value }))).toEqual({
    valid: false,
    issues: [],
  })
  expect([form.failed, form.rows('rows'), form.value('rows[0][sku]')]).toEqual([false, ['rows[0]', 'rows[1]'], 'a'])
})

test.each([
  ['default:rows:999999999:add', 102],
  ['default:rows:1:7', 1],
  ['default:unitPrice:1:0', 1],
  ['default:__proto__:1:0', 1],
])('a made-up button %s gives %i rows', async (value, count) => {
  const form = createForm(schema)
  await form.read(new URLSearchParams({ 'rows[0][sku]': 'a', _rows: value }))
  expect(form.rows('rows')).toHaveLength(count)
})

test('live() is refused outside pages, where a check would run the route', () => {
  expect(() => createForm(schema).live()).toThrow('live() is for the actions of pages')
})

test('in Arabic, a number may be typed in either kind of digits', () => {
  const price = v.decimal().locale('ar')
  expect(['٣٫٥', '3.5'].map((text) => price.validate(text).value)).toEqual(['3.5', '3.5'])
})
