import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { afterAll, describe, expect, test } from 'vitest'
import { chromiumPath, launchChromium, openPage } from '../../../test/support/chromium.js'
import { appWith, fileOf, folderWith, listen, MB, refusal, untilClean, utf16le } from './support.js'

const large = randomBytes(MB)
const tooLarge = Buffer.alloc(40 * MB)
const filename = 'Résumé "履歴書" 100%.bin'

/** Skips the test if the program is missing, except in CI. */
function need(name, context, given) {
  const path =
    given ??
    process.env.PATH.split(delimiter)
      .map((dir) => join(dir, name))
      .find(existsSync)
  if (path) return path
  if (process.env.CI === 'true') throw new Error(`${name} is not installed, and CI may not skip this test.`)
  console.warn(`Skipped "${context.task.name}": ${name} is not installed.`)
  context.skip()
}

describe("Node's fetch", () => {
  const post = async (body) => (await fetch(await listen(await appWith()), { method: 'POST', body })).json()

  test('sends URLSearchParams and FormData to the same shape', async () => {
    const fields = [
      ['rows[0][a"b\\]', 'é +&'],
      ['tags[]', ''],
    ]
    const form = new FormData()
    for (const [name, value] of fields) form.append(name, value)
    const body = { rows: [{ 'a"b\\': 'é +&' }], tags: [''] }
    expect([await post(new URLSearchParams(fields)), await post(form)]).toEqual([{ body }, { body }])
    expect(await post(new FormData())).toEqual({ body: {} })
  })

  test('sends files, blobs and an empty input', async () => {
    const form = new FormData()
    form.append('file', new File([large], filename, { type: 'image/png' }))
    form.append('blob', new Blob(['x']))
    form.append('empty', new File([], ''))
    expect(await post(form)).toEqual({
      body: { file: fileOf(filename, large, 'image/png'), blob: fileOf('blob', 'x') },
    })
  })

  test('hears that a file is too large', async () => {
    const form = new FormData()
    form.append('file', new Blob([tooLarge]))
    expect(await post(form)).toEqual(refusal(413, 'FILE_TOO_LARGE'))
  })
})

describe('curl', { tags: 'service' }, () => {
  async function curl(context, args, files) {
    const program = need('curl', context)
    const all = ['-q', '-sS', '--noproxy', '*', ...args, await listen(await appWith())]
    return JSON.parse((await promisify(execFile)(program, all, { cwd: folderWith(files) })).stdout)
  }

  test('sends forms, with or without escapes', async (context) => {
    const args = ['-d', 'a[]=café 100%', '--data-urlencode', 'a[]=x&y é']
    expect(await curl(context, args)).toEqual({ body: { a: ['café 100%', 'x&y é'] } })
  })

  test.for([[], ['--form-escape'], ['-H', 'Transfer-Encoding: chunked']])('uploads with %j', async (extra, context) => {
    const args = [...extra, '-F', 'a[b]=é', '-F', `f=@${filename}`]
    const body = { a: { b: 'é' }, f: fileOf(filename, large) }
    expect(await curl(context, args, { [filename]: large })).toEqual({ body })
  })

  test('sends a compressed file that Windows saved as UTF-16', async (context) => {
    const args = ['-H', 'Content-Type: application/json', '-H', 'Content-Encoding: gzip', '--data-binary', '@a.gz']
    const files = { 'a.gz': gzipSync(utf16le('\uFEFF{\r\n    "a":  "é"\r\n}\r\n')) }
    expect(await curl(context, args, files)).toEqual({ body: { a: 'é' } })
  })

  test('hears that a file is too large', async (context) => {
    expect(await curl(context, ['-F', 'f=@big'], { big: tooLarge })).toEqual(refusal(413, 'FILE_TOO_LARGE', '"big"'))
  })
})

describe('Chromium', { tags: 'browser' }, () => {
  let browser
  // One tab serves every test, since a new one starts a process. Each test has its own server, and so its own origin.
  let page
  afterAll(() => browser?.close())

  async function submit(context, { attributes, inputs, files = {}, limits }) {
    need('chromium', context, chromiumPath)
    browser ??= await launchChromium()
    const app = await appWith({ limits })
    const html = `<!doctype html><form method="post" ${attributes}>${inputs}<button>Send</button></form>`
    app.get('/', (_, reply) => reply.type('text/html; charset=utf-8').send(html))

    page ??= await openPage(browser)
    await page.goto(await listen(app))
    const dir = folderWith(files)
    const paths = Object.keys(files).map((name) => join(dir, name))
    if (paths.length > 0) await page.setInputFiles('#files', paths)
    await page.click('button')
    const answer = JSON.parse(await page.textContent('pre'))
    await untilClean(app)
    return answer
  }

  const MULTIPART = 'enctype="multipart/form-data"'

  test.for(['', MULTIPART])('sends a form with %j', async (attributes, context) => {
    const inputs = `<input name="rows[0][sku]" value="é 😀+&amp;"><input name='a"b\\' value="1">
      <select name="tags[]" multiple><option selected>x<option selected>y</select><textarea name="note">1\n2</textarea>`
    const body = { rows: [{ sku: 'é 😀+&' }], 'a"b\\': '1', tags: ['x', 'y'], note: '1\r\n2' }
    expect(await submit(context, { attributes, inputs })).toEqual({ body })
  })

  test.for([
    ['windows-1252', 'café €', ''],
    ['windows-1252', 'café €', MULTIPART],
    ['Shift_JIS', '表示ー', ''],
    ['Shift_JIS', '表示ー', MULTIPART],
  ])('sends %s text %s with %j', async ([charset, text, enctype], context) => {
    const inputs = `<input name="a[${text}]" value="${text}"><input type="hidden" name="_charset_">`
    const answer = await submit(context, { attributes: `accept-charset="${charset}" ${enctype}`, inputs })
    expect(answer).toEqual({ body: { a: { [text]: text }, _charset_: charset } })
  })

  const upload = {
    attributes: MULTIPART,
    inputs: '<input type="file" name="f" id="files" multiple><input type="file" name="none">',
  }

  test('uploads files, and leaves an input empty', async (context) => {
    const answer = await submit(context, { ...upload, files: { [filename]: large, 'empty.txt': '' } })
    expect(answer).toEqual({ body: { f: [fileOf(filename, large), fileOf('empty.txt', '', 'text/plain')] } })
  })

  test('shows that a file is too large', async (context) => {
    const answer = await submit(context, { ...upload, files: { big: tooLarge }, limits: { fileSize: '1MB' } })
    expect(answer).toEqual(refusal(413, 'FILE_TOO_LARGE', '"big"'))
  })
})
