import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import body, { moveFile } from '@pagewright/body'
import { createForm } from '@pagewright/forms'
import validation, * as v from '@pagewright/validation'
import * as valibot from 'valibot'
import { describe, expect, onTestFinished, test } from 'vitest'
import * as z from 'zod'
import { browserTests } from '../../../test/support/browser.js'
import { code, siteWith } from './support.js'

const MB = 1024 ** 2
const LIMITS = { fileSize: '1MB', files: 3, uploadSize: '2MB', discardSize: '8MB' }
const OVER_LIMIT = 'Choose a file of 1 MB or less.'
const fileOf = (megabytes) => new File([Buffer.alloc(megabytes * MB)], 'photo.png', { type: 'image/png' })
const readsContent = async (file) => (await file.slice(0, 4).arrayBuffer()).byteLength > 0

const TEMPLATE = `<form <%= form.attrs() %> enctype="multipart/form-data" novalidate>
<input type="file" name="photo"><%= form.message('photo') %><%= form.field('title') %><button>Save</button></form>`

/** A page whose action has this rule for `photo`, or no schema at all. */
async function startSite(schema, { limits = LIMITS, route = {}, before, options } = {}) {
  const tempDir = mkdtempSync(join(tmpdir(), 'pagewright-test-'))
  onTestFinished(() => rmSync(tempDir, { recursive: true, force: true }))
  const saved = []
  const handler = `({ request }) => void request.server.saved.push(request.body)`
  const action = schema ? `action(oversizedTest.schema, ${handler})` : `action(${handler})`
  globalThis.oversizedTest = { schema, route }
  onTestFinished(() => delete globalThis.oversizedTest)
  const page = code(
    `definePage({ route: oversizedTest.route, actions: { default: ${action} }, methods: { PUT: () => json('put') } })`,
  )
  const app = await siteWith(
    {
      'index.ejs': TEMPLATE,
      'index.ejs.js': page,
      'plain.ejs.js': code(`definePage({ methods: { POST: () => json('posted') } })`),
    },
    {
      options,
      fastify: { forceCloseConnections: true },
      async before(app) {
        await app.register(body, { limits, tempDir })
        await app.register(validation)
        app.decorate('saved', saved)
        await before?.(app, tempDir)
      },
    },
  )
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })

  /** The files come first, so that the title is only read if the parser goes on after them. */
  async function post(files, { path = '/', method = 'POST', title = 'Typed', ...headers } = {}) {
    const form = new FormData()
    for (const file of [files].flat()) form.append('photo', file)
    form.append('title', title)
    const response = await fetch(origin + path, {
      method,
      body: form,
      headers: { accept: 'text/html', ...headers },
      redirect: 'manual',
    })
    const text = await response.text()
    return {
      status: response.status,
      text,
      messages: [...text.matchAll(/class="error">([^<]*)/g)].map((match) => match[1]),
    }
  }
  return { origin, post, saved }
}

const withZod = (photo) => z.object({ photo, title: z.string() })
const withOurs = (...rules) => v.form({ photo: v.file(...rules), title: v.text() })

describe('a file over the limit of the body plugin', () => {
  // biome-ignore format: a table
  test.each([
    ['Zod’s rule', withZod(z.file().max(1000, 'Too heavy')), 'Too heavy'],
    ['Zod’s rule without a message', withZod(z.file().max(MB / 2)), 'Choose a file of 512 kB or less.'],
    ['a refinement', withZod(z.instanceof(File).refine((file) => file.size < 1000, 'Too heavy')), 'Too heavy'],
    ['Zod’s rule, before one that reads', withZod(z.file().max(1000, 'Too heavy').refine(readsContent)), 'Too heavy'],
    ['Valibot’s rule, before one that reads', valibot.objectAsync({ photo: valibot.pipeAsync(valibot.file(), valibot.maxSize(1000, 'Too heavy'), valibot.checkAsync(readsContent)), title: valibot.string() }), 'Too heavy'],
    ['our rule', withOurs(v.fileSize({ max: '512kB' }), v.fileIsImage()), 'Choose a file of 512 kB or less.'],
    ['the limit, if our rule only reads', withOurs(v.fileIsImage()), OVER_LIMIT],
    ['the limit, if a rule hides that it could not read', withZod(z.file().refine((file) => readsContent(file).catch(() => false), 'No image')), OVER_LIMIT],
    ['the limit, if a transform reads', withZod(z.file().transform((file) => file.text())), OVER_LIMIT],
    ['the limit, if there is no schema', undefined, OVER_LIMIT],
    ['the limit, if the schema accepts it', withZod(z.file().max(50 * MB)), OVER_LIMIT],
    ['the limit, if the schema ignores it', z.object({ title: z.string() }), OVER_LIMIT],
  ])('brings the form back with the message of %s', async (_, schema, message) => {
    const { post, saved } = await startSite(schema)
    const { status, text, messages } = await post(fileOf(3))
    expect({ status, messages, saved }).toEqual({ status: 422, messages: [message], saved: [] })
    expect(text).toContain('value="Typed"')
  })

  test('does not hide what else is wrong, even if a rule throws on reading it', async () => {
    const { post } = await startSite(withZod(z.file().refine(readsContent)))
    const { messages } = await post(fileOf(3), { title: '', 'accept-language': 'de' })
    expect(messages).toEqual([expect.stringMatching(/Datei.* 1 MB/), 'Füllen Sie dieses Feld aus.'])
  })

  test.each([
    ['too many', [0.1, 0.1, 0.1, 0.1], z.array(z.file()), 'Choose 3 or fewer files.'],
    ['too many for the schema too', [0.1, 0.1, 0.1, 0.1], z.array(z.file()).max(2), 'Choose 2 or fewer files.'],
    ['too large together', [0.9, 0.9, 0.9], z.array(z.file()), 'Together the files must be 2 MB or less.'],
    [
      'a list of one that is too large',
      [3],
      z.array(z.file().max(2048).refine(readsContent)),
      'Choose a file of 2 kB or less.',
    ],
  ])('is reported when the files are %s', async (_, sizes, list, message) => {
    const { post } = await startSite(withZod(list))
    const { status, text, messages } = await post(sizes.map((size) => fileOf(Math.round(size * 64) / 64)))
    expect({ status, messages }).toEqual({ status: 422, messages: [message] })
    expect(text).toContain('value="Typed"')
  })

  test('leaves a file of exactly the limit alone', async () => {
    const { post, saved } = await startSite(withZod(z.file()))
    expect((await post(fileOf(1))).status).toBe(303)
    expect(saved).toHaveLength(1)
  })

  test('is not stored, and a hook cannot read it in any way', async () => {
    const seen = {}
    const before = (app, tempDir) =>
      app.addHook('preHandler', async ({ body: { photo } }) => {
        const form = new FormData()
        form.append('copy', photo, 'copy.png')
        const ways = [
          () => photo.arrayBuffer(),
          () => photo.text(),
          () => photo.bytes(),
          () => photo.slice(0, 1),
          () => photo.stream(),
          () => moveFile(photo, join(tempDir, 'moved.png')),
          () => new Blob([photo]).arrayBuffer(),
          () => new File([photo], 'a').stream().getReader().read(),
          () => form.get('copy').text(),
        ]
        seen.outcomes = new Set((await Promise.allSettled(ways.map(async (way) => way()))).map(({ status }) => status))
        seen.file = [photo.name, photo.type, photo.size]
        seen.stored = readdirSync(tempDir, { recursive: true }).filter((name) => statSync(join(tempDir, name)).isFile())
      })
    const { post } = await startSite(withZod(z.file()), { before })
    expect((await post(fileOf(3))).status).toBe(422)
    expect(seen).toEqual({ outcomes: new Set(['rejected']), file: ['photo.png', 'image/png', 3 * MB], stored: [] })
  })

  test.each([
    ['while it is read', 9, OVER_LIMIT],
    ['by its declared length', 11, 'Together the files must be 2 MB or less.'],
  ])('gets 413 in plain words when it is found to be over discardSize %s', async (_, size, message) => {
    const { post } = await startSite(withZod(z.file()))
    const { status, text } = await post(fileOf(size))
    expect(status).toBe(413)
    expect(text).toContain(message)
  })

  test('still gets 413 from a handler in methods, and from a page that opts out', async () => {
    const { post } = await startSite(withZod(z.file()))
    for (const target of [{ method: 'PUT' }, { path: '/plain' }])
      expect(await post(fileOf(1.5), target)).toMatchObject({
        status: 413,
        text: expect.stringContaining('(fileSize)'),
      })
    const optedOut = await startSite(withZod(z.file()), { route: { config: { body: { reportInForm: false } } } })
    expect((await optedOut.post(fileOf(1.5))).status).toBe(413)
  })

  test('reaches createForm on a plain route that asks for it', async () => {
    const before = (app) =>
      app.post('/route', { config: { body: { reportInForm: true } } }, (request) =>
        createForm(withZod(z.file()), { request }).read(request.body),
      )
    const { post } = await startSite(undefined, { before })
    const { text } = await post(fileOf(3), { path: '/route' })
    expect(JSON.parse(text)).toEqual({ valid: false, issues: [{ path: ['photo'], message: OVER_LIMIT }] })
  })
})

test('translate gets an issue as its library made it, and wins over plain words', async () => {
  const translate = ({ code, expected, message }) => (expected === 'string' ? `${code}: ${message}` : undefined)
  const { post } = await startSite(withZod(z.file()), { options: { translate } })
  expect((await post([], { title: '' })).messages).toEqual([
    'Choose a file.',
    'invalid_type: Invalid input: expected string, received undefined',
  ])
})

for (const browser of ['chromium', 'firefox']) {
  browserTests({ browser })(
    `${browser} shows the form again, or the error page while it is still uploading`,
    async (open) => {
      const limits = { fileSize: '10MB', uploadSize: '12MB', discardSize: '20MB' }
      const { origin } = await startSite(withZod(z.file().max(2 * MB)), { limits })
      const page = await open()
      async function upload(megabytes) {
        await page.goto(origin)
        await page.fill('[name=title]', 'Typed')
        await page.evaluate((size) => {
          const transfer = new DataTransfer()
          transfer.items.add(new File([new Uint8Array(size)], 'photo.png'))
          document.querySelector('[name=photo]').files = transfer.files
        }, megabytes * MB)
        await page.click('button')
      }
      await upload(14)
      expect(await page.textContent('.error')).toBe('Choose a file of 2 MB or less.')
      expect(await page.inputValue('[name=title]')).toBe('Typed')
      await upload(80)
      await page.getByText('Together the files must be 12 MB or less.').first().waitFor()
    },
  )
}
