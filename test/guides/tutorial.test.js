// Does what the tutorial and the guide to forms say. test/install/new.test.js follows both from a packed tarball.
import { createClient } from '@pagewright/testing'
import { expect, test, vi } from 'vitest'
import { changeApp, readGuide, readText, starterWith, startStarter } from './support.js'

const start = async (files) => createClient(await startStarter(starterWith({ ...readGuide('tutorial'), ...files })))

test('the tutorial: pages, the layout, JSON, CSV and error pages', async () => {
  const client = await start({ 'pages/broken.ejs': '<% throw new Error("Broken") %>' })
  const list = await client.get('/expenses')
  expect([list.text('title'), list.texts('nav a')]).toEqual([
    'Expenses - Petty cash',
    ['Expenses (1 unpaid)', 'Contact'],
  ])
  for (const url of ['/expenses', '/expenses/show/1'])
    expect((await client.get(url)).texts('[aria-current=page]')).toEqual(['Expenses (1 unpaid)'])
  expect((await client.get('/contact')).texts('[aria-current=page]')).toEqual(['Contact'])
  expect((await list.follow('Notebooks')).text('main')).toContain('5 × €3.20 on March 9, 2026')
  for (const id of ['one', 3]) expect((await client.get(`/expenses/show/${id}`)).text('h1')).toBe('Nothing here')
  expect((await client.get('/broken')).text('h1')).toBe('Something went wrong')
  expect((await client.get('/expenses.css')).status).toBe(200)

  expect(JSON.parse((await client.get('/api/expenses')).html).expenses).toHaveLength(2)
  const csv = await client.get('/expenses/all.csv')
  expect(csv.html).toBe('title,day,price\nTrain to Leeds,2026-03-04,48.50\nNotebooks,2026-03-09,3.20\n')
  expect(csv.headers['content-disposition']).toContain('attachment')

  vi.stubEnv('SITE_NAME', 'Club expenses')
  expect((await client.get('/')).text('.brand')).toBe('Club expenses')
})

test('the tutorial: each page in the table of parameters has the URL and the link beside it', async () => {
  const rows = Array.from(readText('tutorial').matchAll(/^(pages\S+\[id\]\S+) +(\S+) +(url.*)/gm))
  expect(rows).toHaveLength(2)
  const code = readGuide('tutorial')['pages/expenses/show.ejs.ts'].replace('../', '../../')
  const files = rows.flatMap(([, file, , link]) => [
    [file, `<h1><%= ${link} %></h1>`],
    [`${file}.ts`, code],
  ])
  const client = await start(Object.fromEntries(files))
  for (const [, , url] of rows) expect((await client.get(url)).text('h1')).toBe(url)
})

test('forms: messages and rules of your own, and a label for the blank option', async () => {
  const [fields] = /^title: v\.text\(\)\.messages.*?(?=^```)/ms.exec(readText('forms'))
  const files = readGuide('forms', 'A second language')
  const page = 'pages/expenses/new.ejs'
  files[`${page}.ts`] = files[`${page}.ts`].replace(/^}\)/m, () => `${fields}})`)
  files[page] = files[page].replace(
    "field('category')",
    "field('category', { placeholder: 'Choose one' }) %><%= form.field('receipt')",
  )
  const form = await (await start(files)).get('/expenses/new')
  expect(form.texts('option')[0]).toBe('Choose one')
  const { errors } = await form.submit({ day: '9999-01-01', price: '1', category: 'Food', note: 'http', receipt: '12' })
  expect(errors).toEqual({
    title: 'Say what you bought.',
    day: 'That year has not begun.',
    note: 'Leave out links.',
    receipt: 'Enter a number such as R-12.',
  })
})

test('forms: two fields are compared, and the pressed button is a field', async () => {
  const [schema] = /^const trip = .*?(?=^```)/ms.exec(readText('forms'))
  const [buttons] = /^<button name="next".*?(?=^```)/ms.exec(readText('forms'))
  const client = await start({
    ...readGuide('forms', 'A second language'),
    'pages/trip.ejs': `<form <%= form.attrs() %>><%= form.field('from') %><%= form.field('to') %></form>
      <form <%= forms.save.attrs() %>><%= forms.save.hidden() %>${buttons}</form>`,
    'pages/trip.ejs.ts': `import { action, definePage, redirect } from '@pagewright/pages'
      import * as v from '@pagewright/validation'
      ${schema}
      const save = action(v.form({ next: v.choice(['list', 'another']) }), ({ data }) => redirect('/?' + data.next))
      export default definePage({ actions: { default: action(trip, () => {}), save } })`,
  })
  const page = await client.get('/trip')
  expect((await page.submit({ from: '2026-03-02', to: '2026-03-01' })).errors).toEqual({ to: 'End after you start.' })
  expect((await page.submit({}, { button: 'Save and add another' })).url).toBe('/?another')
})

test('forms: an expense is rejected, saved, paid and deleted', async () => {
  const client = await start(readGuide('forms', 'A second language'))
  let page = await client.get('/expenses/new')
  page = await page.submit({ title: 'Notebooks', day: '2026-03-09', price: '3.20', quantity: 100, category: 'Office' })
  expect(page.errors).toEqual({ quantity: 'Enter a quantity from 1 to 99.' })
  page = await page.submit({ quantity: 2 })
  expect(page.errors).toEqual({ title: 'You have already entered this expense for that day.' })
  page = await page.submit({ title: 'Pens' })
  expect([page.url, page.text('.notice')]).toEqual(['/expenses/show/3', 'The expense is saved.'])
  page = await page.submit({}, { button: 'Mark as paid' })
  expect(page.texts('button')).toEqual(['Delete'])
  page = await page.submit({}, { button: 'Delete' })
  expect([page.text('.notice'), page.texts('td a')]).toEqual(['Deleted Pens.', ['Train to Leeds', 'Notebooks']])
})

test('forms: a second language', async () => {
  const client = await start({ ...readGuide('forms'), 'app.ts': changeApp('forms') })
  const list = await (await client.get('/expenses')).follow('Deutsch')
  expect([list.url, list.text('h1')]).toEqual(['/de/expenses', '2 Ausgaben'])
  expect((await list.follow('Notebooks')).text('main')).toContain('9. März 2026')
})
