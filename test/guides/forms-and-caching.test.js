// Does what the guides to forms and caching say.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { folderWith, repository } from '../support/files.js'
import { startGuide } from './support.js'

const read = (page, ...names) => names.map((name) => page.formData().get(name))

test.each(['Add rows', undefined])('editing a record, up to %s: two tabs keep their changes', async (upTo) => {
  const client = await startGuide('editing-a-record', upTo)
  const tabs = await Promise.all([1, 2, 3].map(() => client.get('/events/edit/1')))
  await tabs[0].submit({ title: 'Summer concert' })
  expect(read(await tabs[1].submit({ venue: 'Park' }), 'title', 'venue')).toEqual(['Summer concert', 'Park'])
  const { title } = (await tabs[2].submit({ title: 'Winter concert' })).errors
  expect(readFileSync(join(repository, 'docs/guides/editing-a-record.md'), 'utf8')).toContain(`> ${title}`)
})

test('editing a record: rows, and one form for each record', async () => {
  const client = await startGuide('editing-a-record')
  const list = await client.get('/events')
  const editor = await (await client.get('/events/edit/1')).submit({}, { button: 'Add a ticket type' })
  await editor.submit({ 'tickets[1][name]': 'Box' })
  await list.submit({ title: 'Renamed' }, { form: 'form:first-of-type' })
  expect(read(await client.get('/events/edit/1'), 'title', 'tickets[1][name]')).toEqual(['Renamed', 'Box'])
})

const isHit = (page) => page.headers['cache-status'] === 'Pagewright; hit'

test('caching: a page is stored, whatever is added to its query', async () => {
  const client = await startGuide('caching', 'Remove it after an edit')
  expect(isHit(await client.get('/events/show/1'))).toBe(false)
  const again = await client.get('/events/show/1?utm_source=mail')
  expect([isHit(again), again.text('h1')]).toEqual([true, 'Spring concert'])
})

test.each(['Store a part of their page', undefined])('caching, up to %s: an edit shows at once', async (upTo) => {
  const client = await startGuide('caching', upTo)
  for (const url of ['/events', '/events/show/1', '/events/show/2']) await client.get(url)
  expect(isHit(await client.get('/events'))).toBe(true)
  const saved = await (await client.get('/events/edit/1')).submit({ title: 'Summer concert' })
  expect(saved.text('h1')).toBe('Summer concert')
  const programme = await client.get('/events')
  expect([programme.text('h1'), programme.text('li:first-child')]).toEqual(['Welcome, guest', 'Summer concert'])
  expect(isHit(await client.get('/events/show/2'))).toBe(true)
})

test('uploads: a photo outlasts a refused caption, and is served', async () => {
  vi.stubEnv('UPLOADS', folderWith())
  onTestFinished(() => vi.unstubAllEnvs())
  const client = await startGuide('uploads')
  const bytes = readFileSync(join(repository, 'docs/helpdesk.png'))
  const image = new File([bytes], 'sunset.png')
  await (await client.get('/photos/new')).submit({ caption: 'Sunset', image })
  const refused = await (await client.get('/photos/new')).submit({ caption: 'Sunset', image })
  expect(refused.text('.kept-file')).toBe('Keep “sunset.png”')
  const photos = await refused.submit({ caption: 'Dusk' })
  const [, url] = Array.from(photos.html.matchAll(/src="(.+?)"/g), ([, src]) => src)
  expect(bytes.equals((await client.get(url)).bytes)).toBe(true)
})

test('uploads: a photo is served with the type of its content, and markup is refused', async () => {
  vi.stubEnv('UPLOADS', folderWith())
  onTestFinished(() => vi.unstubAllEnvs())
  const client = await startGuide('uploads')
  const upload = async (caption, content, type) =>
    (await client.get('/photos/new')).submit({ caption, image: new File([content], 'a.html', { type }) })

  for (const [type, content] of [
    ['image/png', readFileSync(join(repository, 'docs/helpdesk.png'))],
    ['image/jpeg', Buffer.from('\xff\xd8\xff\xe0\0\x10JFIF\0', 'latin1')],
    ['image/webp', 'RIFF\x04\0\0\0WEBPVP8 '],
  ]) {
    const { html } = await upload(type, content, 'text/html')
    const { headers } = await client.get(Array.from(html.matchAll(/src="(.+?)"/g)).at(-1)[1])
    expect(headers).toMatchObject({ 'content-type': type, 'x-content-type-options': 'nosniff' })
  }
  for (const markup of ['<svg xmlns="http://www.w3.org/2000/svg"></svg>', '<!doctype html><p>Hello'])
    expect(Object.keys((await upload('Markup', markup, 'image/png')).errors)).toEqual(['image'])
})

test('dependent fields: the states follow the country', async () => {
  const client = await startGuide('confirmations-and-dependent-fields', 'Ask before acting')
  const page = await (await client.get('/order')).submit({ country: 'DE' }, { button: 'Show its states' })
  expect((await page.submit({ street: 'Ring 1', state: 'Hessen' })).url).toBe('/')
})

test('confirmations: a visitor who changes the country is asked again', async () => {
  const client = await startGuide('confirmations-and-dependent-fields')
  let page = await (await client.get('/order')).submit({ street: 'Ring 1', state: 'Ohio' })
  expect(page.text('[role=status]')).toBe('Shipping costs $12.')
  page = await page.submit({ country: 'DE' }, { button: 'Show its states' })
  page = await page.submit({ state: 'Bayern' })
  expect(page.text('[role=status]')).toBe('Shipping costs $5.')
  expect((await page.submit({}, { button: 'Order' })).url).toBe('/')
})

test('a wizard: Back keeps a half-filled step, and Confirm acts once', async () => {
  const client = await startGuide('wizard')
  let page = await (await client.get('/register/review')).submit({ workshop: 'Weaving' })
  page = await page.submit({ name: 'Ada', email: 'ada@' }, { button: 'Back' })
  page = await page.submit()
  expect(read(page, 'name', 'email')).toEqual(['Ada', 'ada@'])
  const outdated = await page.submit({ email: 'typo@example.com' })
  await page.submit({ email: 'ada@example.com' })
  const review = await outdated.submit()
  expect(review.text('.error-summary')).toContain('changed in another tab')
  expect(review.text('p')).toBe('Weaving, for Ada (ada@example.com)')
  expect((await review.submit()).text('output')).toBe('You are registered.')
  expect((await review.submit()).url).toBe('/')
})
