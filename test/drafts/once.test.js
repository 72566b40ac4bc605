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
