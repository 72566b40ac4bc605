import { readdirSync, readFileSync } from 'node:fs'
import { join, posix, win32 } from 'node:path'
import { expect, test } from 'vitest'
import { browserTests } from '../../../test/support/browser.js'
import { getRelativePath, moveFile } from '../src/index.ts'
import { appWith, file, folderWith, listen, MB, MULTIPART, multipart, send } from './support.js'

test.each([
  ['a.txt', 'a.txt'],
  ['trip/day 1/a.txt', 'trip/day 1/a.txt'],
  ['trip\\a.txt', 'trip/a.txt'],
  ['e\u0301te\u0301/.notes/10:30.txt', 'été/.notes/10:30.txt'],
  ['../../a.txt', 'a.txt'],
  ['trip/../.././/a.txt', 'trip/a.txt'],
  ['trip/.\x01./.. /a.txt', 'trip/a.txt'],
  ['trip/..', 'trip/blob'],
  ['trip/', 'trip/blob'],
  ['.. ', 'blob'],
  ['/home/ada/a.txt', 'a.txt'],
  ['\x01/home/a.txt', 'a.txt'],
  ['C:\\Users\\ada\\a.txt', 'a.txt'],
  ['\\\\host\\share\\a.txt', 'a.txt'],
  ['D:trip/a.txt', 'D_trip/a.txt'],
  ['./D:/a.txt', 'D_/a.txt'],
])('the file name %j gives the path %j', async (sent, expected) => {
  const app = await appWith({}, { handler: ({ body }) => [getRelativePath(body.f), body.f.name] })
  const [path, name] = await send(app, MULTIPART, multipart(file('f', sent, 'text')))
  expect([path, name]).toEqual([expected, expect.not.stringMatching(/[/\\]/)])
  expect(posix.resolve('/uploads', path)).toMatch(/^\/uploads\/./)
  expect(win32.resolve('C:\\uploads', path)).toMatch(/^C:\\uploads\\./)
})

test("a File of the app's own gets a safe path too", () => {
  expect(getRelativePath(new File([], '../trip/a.txt'))).toBe('trip/a.txt')
})

browserTests()('a folder that is chosen in Chromium can be stored as it was', async (open) => {
  const files = { 'trip/a.txt': 'top', 'trip/día 1/a.txt': 'inner', 'trip/día 1/raw/large.bin': 'x'.repeat(MB) }
  const destination = folderWith()
  async function handler({ body }) {
    for (const each of body.files) await moveFile(each, join(destination, getRelativePath(each)))
    return body.files.map(({ name }) => name).sort()
  }
  const app = await appWith({}, { handler })
  const form = `<meta charset="utf-8"><form method="post" enctype="multipart/form-data">
    <input type="file" name="files[]" webkitdirectory><button>Send</button></form>`
  app.get('/', (_request, reply) => reply.type('text/html').send(form))

  const page = await open()
  await page.goto(await listen(app))
  await page.setInputFiles('input', join(folderWith(files), 'trip'))
  await page.click('button')
  expect(JSON.parse(await page.textContent('pre'))).toEqual(['a.txt', 'a.txt', 'large.bin'])
  expect(readdirSync(destination)).toEqual(['trip'])
  for (const [path, text] of Object.entries(files)) expect(readFileSync(join(destination, path), 'utf8')).toBe(text)
})
