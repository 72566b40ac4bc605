import { describe, expect, test } from 'vitest'
import { expectError, formWith, pageWith, posted, requestOf } from './support.js'

const boxes = (name, type = 'checkbox') =>
  ['a', 'b', 'c']
    .map((value) => `<input type=${type} name="${name}" value=${value} ${value === 'b' ? 'checked' : ''}>`)
    .join('')
const SELECT =
  '<select name=s><option value="">None<option value=1 selected>One<option value=2>Two<option disabled>Off</select>'

describe('values', () => {
  test.each([
    [
      'numbers, null and undefined',
      '<input name=a><input name=b value=1><input name=c value=1>',
      { a: 0, b: null, c: undefined },
      'a=0&b=&c=1',
    ],
    [
      'nested rows',
      '<input name=rows[0][sku]><input name=rows[1][sku] value=x><input name=rows[2][sku]>',
      { rows: [{ sku: 'a' }, undefined, { sku: 'c' }] },
      'rows[0][sku]=a&rows[1][sku]=x&rows[2][sku]=c',
    ],
    ['a list for numbered names', '<input name=a[0]><input name=a[1]>', { a: [1, 2] }, 'a[0]=1&a[1]=2'],
    ['another spelling of a name', '<input name=a[b]><input name=c.d>', { 'a.b': 1, c: { d: 2 } }, 'a[b]=1&c.d=2'],
    ['two names that differ only in spelling', '<input name=a[b]><input name=a.b>', { 'a.b': 1 }, 'a[b]=&a.b=1'],
    [
      'names that objects have',
      '<input name=constructor><input name=submit>',
      { constructor: 1, submit: 2 },
      'constructor=1&submit=2',
    ],
    [
      'a list for inputs of one name',
      '<input name=a><input name=a><input name=a value=old>',
      { a: [1, 2] },
      'a=1&a=2&a=',
    ],
    ['checkboxes that are not neighbours', boxes('t[]'), { t: ['c', 'a'] }, 't[]=a&t[]=c'],
    ['checkboxes of one name without brackets', boxes('t'), { t: ['a', 'b'] }, 't=a&t=b'],
    ['an empty list', boxes('t'), { t: [] }, ''],
    [
      'ticking a box after its hidden twin',
      '<input type=hidden name=a value=0><input type=checkbox name=a value=1>',
      { a: true },
      'a=0&a=1',
    ],
    [
      'unticking a box before its hidden twin',
      '<input type=checkbox name=a checked><input type=hidden name=a value=0>',
      { a: false },
      'a=0',
    ],
    [
      'radio buttons after a hidden twin',
      `<input type=hidden name=r value=none>${boxes('r', 'radio')}`,
      { r: 'c' },
      'r=none&r=c',
    ],
    [
      'a boolean for radio buttons',
      '<input type=radio name=r value=true checked><input type=radio name=r value=false>',
      { r: false },
      'r=false',
    ],
    [
      'a label for a radio button',
      '<input type=radio name=r value=1 id=x><label for=x>Big</label>',
      { r: 'Big' },
      'r=1',
    ],
    ['checkboxes with an input for "other"', `${boxes('t')}<input name=t>`, { t: ['a', 'mine'] }, 't=a&t=mine'],
    ['an option by its value', SELECT, { s: 2 }, 's=2'],
    ['an option by its text', SELECT, { s: 'Two' }, 's=2'],
    ['null for the blank option', SELECT, { s: null }, 's='],
    [
      'several options without brackets',
      '<select name=s multiple><option>1<option>2</select>',
      { s: [1, 2] },
      's=1&s=2',
    ],
    [
      'what breaks a constraint',
      '<input name=a required><input type=email name=b maxlength=1><input type=number name=c max=1>',
      { b: 'no', c: 2 },
      'a=&b=no&c=2',
    ],
  ])('takes %s', async (_, html, values, expected) => {
    expect(await posted(formWith(html), values)).toBe(expected)
  })

  test.each([
    [
      'a missing field',
      '<input name=email><input name=a[b]>',
      { emial: 1 },
      'NOT_FOUND',
      '/page (status 200) has no field "emial". Its fields are: "email", "a[b]".',
    ],
    ['a missing row', '<input name=a[0][b]>', { a: [{ b: 1 }, { b: 2 }] }, 'NOT_FOUND', '"a[1][b]"'],
    ['a button as a field', '<button name=go></button>', { go: 1 }, 'NOT_FOUND', 'the option "button"'],
    [
      'a disabled field',
      '<fieldset disabled><input name=a></fieldset><input name=b>',
      { a: 1 },
      'DISABLED',
      'is disabled. The fields that can be filled in are: "b".',
    ],
    ['a read-only field', '<input name=a readonly>', { a: 1 }, 'DISABLED', 'is read-only'],
    ['a hidden field', '<input name=a type=hidden>', { a: 1 }, 'DISABLED', 'client.post()'],
    ['a missing option', SELECT, { s: 3 }, 'NOT_FOUND', '"" (None), "1" (One), "2" (Two).'],
    ['a disabled option', SELECT, { s: 'Off' }, 'DISABLED', '"Off"'],
    [
      'a text that two options have',
      '<select name=s><option value=1>A<option value=2>A</select>',
      { s: 'A' },
      'AMBIGUOUS',
      'give a value',
    ],
    ['a missing checkbox', boxes('t'), { t: ['d'] }, 'NOT_FOUND', '"a", "b", "c"'],
    ['two radio buttons', boxes('r', 'radio'), { r: ['a', 'b'] }, 'VALUE', 'one value'],
    ['two options of a single select', SELECT, { s: [1, 2] }, 'VALUE', '1 of the 2'],
    ['letters for a number', '<input type=number name=a>', { a: 'x' }, 'VALUE', 'cannot hold "x"'],
    ['a day that does not exist', '<input type=date name=a>', { a: '2023-02-29' }, 'VALUE', '2030-12-31'],
    ['a number beyond a slider', '<input type=range name=a>', { a: 101 }, 'VALUE', 'max'],
    ['a Date', '<input type=date name=a>', { a: new Date() }, 'VALUE', 'Date'],
    ['a path for a file', '<input type=file name=a>', { a: 'a.txt' }, 'VALUE', 'new File'],
    ['a file for text', '<input name=a>', { a: new File([], 'a') }, 'VALUE', 'no file input'],
  ])('refuses %s', async (_, html, values, code, text) => {
    await expectError(posted(formWith(html), values), code, text)
  })

  test('an empty file is sent with its name', async () => {
    const page = pageWith('<form method=post enctype=multipart/form-data><input type=file name=a></form>')
    expect(await posted(page, { a: new File([], 'empty.txt') })).toContain('name="a"; filename="empty.txt"')
  })

  test('a submission leaves its page as it was', async () => {
    const page = await formWith(`<input name=a value=old>${SELECT}`)
    await page.submit({ a: 'new', s: 2 })
    expect(await posted(page)).toBe('a=old&s=1')
    expect([...page.formData()]).toEqual([
      ['a', 'old'],
      ['s', '1'],
    ])
  })
})

describe('buttons', () => {
  const ROWS = `<button hidden tabindex=-1>Save</button>
    <p id=first><button name=remove value=rows[0] formnovalidate>Remove</button></p>
    <p><button name=remove value=rows[1] aria-label="Remove row 2">Remove</button></p>
    <button name=add value=rows><span aria-hidden=true>+</span> Add a
      row</button><input type=image name=map alt=Map><input type=submit name=draft value=Draft>
    <button name=login>Log in</button><button name=save>Save</button><button name=save>Save</button>
    <button disabled>Publish</button><button type=button>Preview</button>`

  test.each([
    [undefined, ''],
    ['Save', 'save='],
    ['Add a row', 'add=rows'],
    ['add', 'add=rows'],
    ['rows[1]', 'remove=rows[1]'],
    ['remove=rows[1]', 'remove=rows[1]'],
    ['Remove row 2', 'remove=rows[1]'],
    ['#first', 'remove=rows[0]'],
    ['Map', 'map.x=0&map.y=0'],
    ['Draft', 'draft=Draft'],
    ['Log in', 'login='],
  ])('%s sends "%s"', async (button, expected) => {
    expect(await posted(formWith(ROWS), {}, { button })).toBe(expected)
  })

  test.each([
    ['Remove', 'AMBIGUOUS', '"Remove" (remove=rows[0]), "Remove" (remove=rows[1])'],
    ['Publish', 'DISABLED', '"Draft"'],
    ['Preview', 'NOT_FOUND', '"Map"'],
    ['What?!', 'NOT_FOUND', '"What?!"'],
    ['', 'NOT_FOUND', '""'],
  ])('"%s" is an error', async (button, code, text) => {
    await expectError(posted(formWith(ROWS), {}, { button }), code, text)
  })
})

describe('several forms', () => {
  const FORMS = `<header><form action=/search><input name=q></form></header>
    <form method=post action=/a><input type=hidden name=_action value=rename><input name=title><button>Rename</button></form>
    <form method=post action=/b id=copy><input name=title><input name=folder></form><button form=copy>Copy</button>`

  test.each([
    [{ q: 'a b' }, {}, '/search?q=a+b'],
    [{ title: 1, folder: 2 }, {}, '/b'],
    [{ title: 1 }, { form: 'rename' }, '/a'],
    [{ title: 1 }, { form: 'copy' }, '/b'],
    [{ title: 1 }, { button: 'Copy' }, '/b'],
    [{}, { form: 'header form' }, '/search?q='],
  ])('%j with %j goes to %s', async (values, options, url) => {
    expect((await (await pageWith(FORMS)).submit(values, options)).url).toBe(url)
  })

  test.each([
    [{ title: 1 }, {}, 'AMBIGUOUS', '"copy" [fields: "title", "folder"; buttons: "Copy"]'],
    [{ titel: 1 }, {}, 'NOT_FOUND', '"title"'],
    [{}, { form: 'none' }, 'NOT_FOUND', '"rename"'],
    [{}, { form: 'copy', button: 'Rename' }, 'NOT_FOUND', 'The buttons are: "Copy".'],
    [{}, { buton: 'Copy' }, 'USAGE', 'button, form, headers'],
  ])('%j with %j is an error', async (values, options, code, text) => {
    await expectError(posted(pageWith(FORMS), values, options), code, text)
  })
})

test("a GET form replaces its action's query, and a post keeps it", async () => {
  const page = await pageWith(
    '<form action="/to?old=1"><input name=a><button formmethod=post>Post</button><button>Get</button></form>',
  )
  expect((await requestOf(page.submit({}, { button: 'Get' }))).url).toBe('/to?a=')
  expect((await requestOf(page.submit({}, { button: 'Post' }))).url).toBe('/to?old=1')
})

test('no form, a form for another site and a dialog form are errors', async () => {
  await expectError(posted(pageWith('<p>Gone')), 'NOT_FOUND', 'no form on /page')
  await expectError(posted(pageWith('<form action=https://other.example/pay></form>')), 'ORIGIN', 'other.example')
  await expectError(posted(pageWith('<form method=dialog></form>')), 'USAGE', 'dialog')
})
