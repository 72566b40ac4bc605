// Does what the tutorial and the guide to forms say. test/install/new.test.js follows both from a packed tarball.
import { createClient } from '@pagewright/testing'
import { expect, test, vi } from 'vitest'
import { changeApp, readGuide, starterWith, startStarter } from './support.js'

const start = async (files) => createClient(await startStarter(starterWith({ ...readGuide('tutorial'), ...files })))

test('the tutorial: pages, the layout, JSON, CSV and error pages', async () => {
  const client = await start({ 'pages/broken.ejs': '<% throw new Error("Broken") %>' })
  const list = await client.get('/expenses')
  expect([list.text('title'), list.text('nav')]).toEqual(['Expenses - Petty cash', 'Expenses (1 unpaid)'])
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
