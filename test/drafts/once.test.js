// Law 4: one submit acts once.
import { createClient } from '@pagewright/testing'
import { expect, test } from 'vitest'
import { siteWithDrafts } from './support.js'

test('a double click runs the action once, and both clicks get its answer', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  const both = await Promise.all([page.submit({ title: 'a' }), page.submit({ title: 'a' })])
  expect(both.map(({ url }) => url)).toEqual(['/saved?n=1', '/saved?n=1'])
  expect(app.saved).toEqual([{ title: 'a' }])
})

test('other content is another submit, and so is going back to the first', async () => {
  const app = await siteWithDrafts()
  const page = await createClient(app).get('/note')
  for (const title of ['2', '3', '2', '2']) await page.submit({ title })
  expect(app.saved.map(({ title }) => title)).toEqual(['2', '3', '2'])
})
