// What version 1 stored. Every later release has to read these files, so never change or remake them.
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { folderWith } from '../../support/files.js'
import { ALL_KINDS, appWith, describeStores, fileOf, leave, RESTORED, setClock, titleFor, visit } from './support.js'

const folder = join(import.meta.dirname, '../fixtures/v1')
const { secret, time, cookie, posts, records } = JSON.parse(readFileSync(join(folder, 'drafts.json'), 'utf8'))

describeStores(ALL_KINDS, (createPlace) => {
  async function open(options) {
    setClock(time + 3_600_000)
    const store = await createPlace()()
    await store.setup?.()
    for (const record of records) await store.create(record)
    const dir = folderWith()
    cpSync(join(folder, 'files'), dir, { recursive: true })
    const app = await appWith({ secret, store, dir, ...options })
    return { app, client: visit(app, { headers: { cookie, 'x-user': 'ada' } }) }
  }

  test('a draft of version 1 is shown to its user, and saves its file', async () => {
    const { app, client } = await open()
    expect(await titleFor(client, { headers: { 'x-user': 'bob' } })).toBe('')
    const page = await client.get('/note')
    expect(page.text()).toContain(RESTORED)
    await page.submit()
    expect(app.site.saved).toEqual([{ title: 'Grüße', text: 'one two', file: 'plan.txt: the bytes of plan.txt' }])
  })

  test('a form that version 1 printed saves its file once, and ends its draft', async () => {
    const { app, client } = await open()
    for (const _ of [1, 2]) expect((await client.post('/note', posts.open)).url).toBe('/saved?n=1')
    expect(app.site.saved).toMatchObject([{ file: 'plan.txt: the bytes of plan.txt' }])
    expect(await titleFor(client)).toBe('')
  })

  test('the receipts and the totals of version 1 count', async () => {
    const { app, client } = await open({ limits: { totalFileSize: '40KB' } })
    const repeat = await client.post('/note', posts.answered)
    expect([repeat.status, repeat.text()]).toEqual([201, 'Order 1'])
    expect((await client.post('/note', posts.interrupted)).text()).toContain('cannot tell whether this form arrived')
    expect(app.site.saved).toEqual([])

    await client.post('/note', { ...posts.answered, title: 'changed' })
    await leave(await client.get('/note?other'), { title: 'a', file: fileOf('a.txt') })
    expect((await client.get('/note?other')).text()).toContain('Choose “a.txt” again')
  })
})
