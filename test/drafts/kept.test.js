// Law 6: unfinished work survives.
import { createClient } from '@pagewright/testing'
import { describe, expect, test } from 'vitest'
import { code, siteWith } from '../forms/support.js'
import { fileOf, formWith, logIn, siteWithDrafts } from './support.js'

const read = (page, name) => page.formData().get(name)

async function start(options) {
  const app = await siteWithDrafts(options)
  const client = createClient(app)
  await logIn(client)
  return { app, client, open: () => client.get('/private/note') }
}

describe('a file of a refused post', () => {
  test.each([
    ['is saved with the next post', {}, 'a.txt: the bytes of a.txt'],
    ['is dropped by unticking it', { _kept: false }, undefined],
    ['is replaced by another', { file: fileOf('b.txt') }, 'b.txt: the bytes of b.txt'],
  ])('%s', async (_name, values, file) => {
    const { app, open } = await start()
    const refused = await (await open()).submit({ title: 'taken', file: fileOf('a.txt') })
    await refused.submit({ title: 'a', ...values })
    expect(app.saved).toEqual([{ title: 'a', file }])
  })

  test('shows its name as text', async () => {
    const { open } = await start()
    const refused = await (await open()).submit({ title: 'taken', file: fileOf('<b>$&.txt') })
    expect(refused.text('.kept-file')).toBe('Keep “<b>$&.txt”')
  })

  test('is asked for again without the plugin', async () => {
    const app = await siteWith({
      'a.ejs': formWith(['title', 'file']),
      'a.ejs.ts': code(
        'definePage({ actions: { default: action(z.object({ title: z.string(), file: z.file() }), save) } })',
      ),
    })
    const refused = await (await createClient(app).get('/a')).submit({ file: fileOf('a.txt') })
    expect(refused.text('.field:has([name=file]) .notice')).toBe('Choose “a.txt” again. It has not been saved.')
  })
})

test('a post that a login turns away is shown again, without its password, and is never sent by itself', async () => {
  const { app, client, open } = await start()
  const form = await open()
  await client.get('/logout')
  const login = await form.submit({ title: 'a', text: 'A long text', password: 'hunter2' })
  const back = await login.submit({ name: 'ada' })
  expect([read(back, 'text'), read(back, 'password'), app.saved]).toEqual(['A long text', '', []])
  expect(back.text('.notice')).toContain('It has not been saved yet.')
  expect(read(await back.submit({}, { button: 'Discard it' }), 'text')).toBe('')
})

test.each([
  ["redirect('/login')", 200],
  ['forbidden()', 403],
])('a post that guard() turns away with %s is kept for its own user', async (refusal, status) => {
  const middleware = `import { forbidden, guard, redirect } from '@pagewright/pages'
    export default guard(({ request: { session } }) => (session.userId ? { user: session.userId } : ${refusal}))`
  const { app, client, open } = await start({ files: { 'private/_middleware.ts': middleware } })
  const form = await open()
  await client.get('/logout')
  expect((await form.submit({ title: 'a', text: 'A long text' })).status).toBe(status)
  const other = createClient(app)
  await logIn(other, 'bob')
  expect(read(await other.get('/private/note'), 'text')).toBe('')
  await logIn(client)
  expect([read(await open(), 'text'), app.saved]).toEqual(['A long text', []])
})

test("a guard's value `user` tells whose draft it is, in an app with a login of its own", async () => {
  const middleware = `import { guard } from '@pagewright/pages'
    export default guard(({ request }) => ({ user: { id: request.server.hooks.userId } }))`
  const app = await siteWithDrafts({ files: { 'private/_middleware.ts': middleware } })
  const client = createClient(app)
  const openAs = (userId) => Object.assign(app.hooks, { userId }) && client.get('/private/note')
  await (await openAs(1)).submit({ text: 'Mine' }, { button: 'Later' })
  expect(read(await openAs(2), 'text')).toBe('')
  expect(read(await openAs(1), 'text')).toBe('Mine')
})

test('two tabs that are turned away at the same moment both keep their text and their file', async () => {
  const { app, client, open } = await start()
  const tabs = [await open(), await open()]
  await client.get('/logout')
  await Promise.all(tabs.map((tab, index) => tab.submit({ title: `Tab ${index}`, file: fileOf(`${index}.txt`) })))
  await logIn(client)
  for (const _ of tabs) await (await open()).submit()
  expect(app.saved.map(({ title, file }) => `${title}, ${file}`).sort()).toEqual([
    'Tab 0, 0.txt: the bytes of 0.txt',
    'Tab 1, 1.txt: the bytes of 1.txt',
  ])
  expect(read(await open(), 'title')).toBe('')
})

test('an empty draft does not hide an older one', async () => {
  const { client, open } = await start()
  const [first, second] = [await open(), await open()]
  await first.submit({ text: 'Mine' }, { button: 'Later' })
  await second.submit({}, { button: 'Later' })
  expect(read(await client.get('/private/note'), 'text')).toBe('Mine')
})

test('a double click whose first post fails leaves no draft of what the second has saved', async () => {
  const { app, open } = await start()
  await (await open()).submit({ text: 'Earlier' }, { button: 'Later' })
  const form = await open()
  let runs = 0
  app.hooks.beforeSave = () => (++runs === 1 ? Promise.reject(new Error('The database is away.')) : undefined)
  await Promise.all([form.submit({ title: 'a' }), form.submit({ title: 'a' })])
  expect([app.saved.length, read(await open(), 'title')]).toEqual([1, ''])
})

test('leave() needs the plugin, and a path of this site', async () => {
  const files = (href) => ({
    'a.ejs': `<% try { form.leave('${href}', 'Back') } catch (error) { %><%- error.message %><% } %>`,
    'a.ejs.ts': code('definePage({ actions: { default: action(() => {}) } })'),
  })
  expect((await (await siteWith(files('/b'))).inject('/a')).body).toContain('needs the drafts plugin')
  const app = await siteWithDrafts({ files: files('//example.com') })
  expect((await app.inject('/a')).body).toContain('needs a path of this site')
})

test('saving a form that showed a draft leaves a later version of that draft alone', async () => {
  const { app, open } = await start()
  const first = await open()
  await first.submit({ text: 'Early' }, { button: 'Later' })
  const second = await open()
  await first.submit({ text: 'Late' }, { button: 'Later' })
  await second.submit({ title: 'a' })
  expect([app.saved, read(await open(), 'text')]).toEqual([[{ title: 'a', text: 'Early' }], 'Late'])
})

test('a form that was shown to one user does not act as the next until it is sent again', async () => {
  const { app, client, open } = await start()
  const form = await open()
  await logIn(client, 'bea')
  const told = await form.submit({ title: 'a', file: fileOf('a.txt') })
  expect([told.text('.error-summary'), app.saved]).toEqual([expect.stringContaining('Another account'), []])
  await told.submit()
  expect(app.saved).toEqual([{ title: 'a', file: 'a.txt: the bytes of a.txt' }])
})

test('a post whose record has been deleted gets its text back', async () => {
  const source = `definePage({ actions: { default: action(z.object({ text: z.string(), password: z.string() }), save, {
    record: ({ request }) => request.server.hooks.record ?? notFound() }) } })`
  const { app, client } = await start({
    files: {
      'a.ejs': formWith(['text', 'password']),
      'a.ejs.ts': `import { notFound } from '@pagewright/pages'\n${code(source)}`,
    },
  })
  app.hooks.record = { text: 'Old' }
  const form = await client.get('/a')
  app.hooks.record = undefined
  const answer = await form.submit({ text: 'A <long> edit', password: 'hunter2' })
  expect([answer.status, answer.texts('dd')]).toEqual([404, ['A <long> edit']])
  expect(answer.text('[role=alert]')).toContain('no longer there')
})

test('a post with nothing typed gets the 404 page of the site, and leaves no draft', async () => {
  const schema = `v.form({ ids: v.list(v.integer()), to: v.choice(['a', 'b']), at: v.text().default('1'), note: v.text().optional() })`
  const controls = `<input <%= form.attrs('ids', 7) %>><%= form.field('at', { type: 'hidden' }) %>`
  const { client } = await start({
    files: {
      '404.ejs': '<h1>Nothing here</h1>',
      'a.ejs': formWith(['to', 'note'], controls),
      'a.ejs.ts': `import { notFound } from '@pagewright/pages'
        ${code(`definePage({ actions: { default: action(${schema}, () => notFound()) } })`)}`,
    },
  })
  const send = async (values) => (await client.get('/a')).submit({ ids: [7], to: 'b', ...values })
  expect((await send()).text('h1')).toBe('Nothing here')
  expect((await client.get('/a')).texts('.notice')).toEqual([])
  expect((await send({ note: 'Typed' })).texts('dd')).toContain('Typed')
})
