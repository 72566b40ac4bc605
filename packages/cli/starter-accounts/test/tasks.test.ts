import assert from 'node:assert/strict'
import { test } from 'node:test'
import { PASSWORD, signUp } from './support.ts'

const TITLES = 'td.main'

/** A new user, with these tasks. */
async function withTasks(...tasks: Record<string, string>[]) {
  const { client, email } = await signUp()
  for (const task of tasks) await (await client.get('/tasks/edit')).submit(task)
  const list = await client.get('/tasks')
  const ids = Array.from(list.html.matchAll(/id="task-(\d+)"/g), ([, id]) => id)
  return { client, email, list, ids }
}

test('a task is added and edited', async () => {
  const { list } = await withTasks({ title: 'Buy <milk>', due: '2030-03-04' })
  const form = await list.follow('Buy <milk>')
  assert.deepEqual(Object.keys((await form.submit({ title: '' })).errors), ['title'])
  const page = await form.submit({ status: 'Done' })
  assert.deepEqual(page.texts('td').slice(1, 4), ['Buy <milk>', 'Done', 'Mar 4, 2030'])
})

test('two tabs that edit one task both keep their changes', async () => {
  const { list } = await withTasks({ title: 'Old' })
  const [first, second] = [await list.follow('Old'), await list.follow('Old')]
  await first.submit({ title: 'New' })
  assert.deepEqual((await second.submit({ status: 'Started' })).texts('td').slice(1, 3), ['New', 'Started'])
})

test('the list is searched, filtered and sorted', async () => {
  const { list } = await withTasks(
    { title: 'b 100%', status: 'Done' },
    { title: 'C', due: '2030-01-02' },
    { title: 'a 100', due: '2030-01-01' },
  )
  assert.deepEqual((await list.submit({ q: 'B 100' })).texts(TITLES), ['b 100%'])
  assert.deepEqual((await list.submit({ q: '%' })).texts(TITLES), ['b 100%'])
  assert.deepEqual((await list.follow('Title')).texts(TITLES), ['a 100', 'b 100%', 'C'])
  assert.deepEqual((await list.follow('Due')).texts(TITLES), ['a 100', 'C', 'b 100%'])

  const open = await (await list.submit({ status: 'Open' })).follow('Title')
  assert.deepEqual((await open.follow('Title')).texts(TITLES), ['C', 'a 100'])
})

test('a search ignores the case of any letter, and has no wildcards', async () => {
  const { list } = await withTasks({ title: 'Ärger [1]?' }, { title: 'Other' })
  for (const q of ['ärGER', '[1]', '?']) assert.deepEqual((await list.submit({ q })).texts(TITLES), ['Ärger [1]?'])
  for (const q of ['*', '_']) assert.deepEqual((await list.submit({ q })).texts(TITLES), [])
})

test('a long list has pages', async () => {
  const { client, list } = await withTasks(...Array.from({ length: 11 }, (_, index) => ({ title: `Task ${index}` })))
  assert.equal(list.texts(TITLES).length, 10)
  assert.deepEqual((await list.follow('2')).texts(TITLES), ['Task 0'])
  assert.deepEqual((await client.get('/tasks?page=99')).texts(TITLES), ['Task 0'])
})

test('tasks are deleted only after a confirmation', async () => {
  const { client, list, ids } = await withTasks({ title: 'A' }, { title: 'B' }, { title: 'C' })
  assert.equal((await list.submit({}, { button: 'Delete selected' })).status, 422)
  const question = await list.submit({ ids: ids.slice(0, 2) })
  assert.equal(question.text('h2'), 'Delete these 2 tasks?')
  assert.equal((await client.get('/tasks')).texts(TITLES).length, 3)
  assert.deepEqual((await question.follow('Cancel')).formData('delete').getAll('ids'), ids.slice(0, 2))
  assert.deepEqual((await question.submit({}, { button: 'Delete' })).texts(TITLES), ['A'])
  // As Back does.
  assert.deepEqual((await client.get(question.url)).texts(TITLES), ['A'])
})

test('a delete passes over what another tab has deleted', async () => {
  const { client, list, ids } = await withTasks({ title: 'A' }, { title: 'B' })
  const early = await list.submit({ ids: ids.slice(0, 1) })
  await client.post('/tasks', { _action: 'delete', ids: ids.slice(0, 1), confirmed: 'yes' })
  assert.deepEqual((await early.submit({}, { button: 'Delete' })).texts('.notice'), [
    'What you ticked is already deleted.',
  ])
  assert.deepEqual((await list.submit({ ids })).texts('.card li'), ['A'])
})

test("another user's task does not exist", async () => {
  const [mine, theirs] = [await withTasks({ title: 'Mine' }), await withTasks({ title: 'Theirs' })]
  const ids = [...mine.ids, ...theirs.ids]
  const pages = [
    await mine.client.get(`/tasks/edit/${theirs.ids[0]}`),
    await mine.client.post(`/tasks/edit/${theirs.ids[0]}`, { title: 'Taken' }),
  ]
  for (const page of pages) assert.equal(page.status, 404)
  assert.deepEqual((await mine.client.post('/tasks', { _action: 'delete', ids })).texts('.card li'), ['Mine'])
  await mine.client.post('/tasks', { _action: 'delete', ids, confirmed: 'yes' })
  assert.deepEqual((await theirs.client.get('/tasks')).texts(TITLES), ['Theirs'])
})

test('what was typed survives a login in between', async () => {
  const { email, list } = await withTasks()
  const form = await list.follow('New task')
  await list.submit({}, { button: 'Log out' })
  const login = await form.submit({ title: 'Do not lose me' })
  const page = await login.submit({ email, password: PASSWORD })
  assert.equal(page.formData('default').get('title'), 'Do not lose me')
})
