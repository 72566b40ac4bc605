import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/write.js'
import { createFolder, createProject, pagewright, runNode } from './support.js'

const MESSY = '<p>\n<%=t("é")%>\n</p>\n'
const TIDY = '<p>\n  <%= t("é") %>\n</p>\n'
const read = (dir, path) => readFileSync(join(dir, path), 'utf8')

test.concurrent('--check names what would change, and format changes only that', async () => {
  const dir = createFolder({ 'views/a.ejs': MESSY, 'views/b.ejs': TIDY, 'views/c.html': MESSY, 'other/d.ejs': MESSY })
  const { ino } = statSync(join(dir, 'views/b.ejs'))
  chmodSync(join(dir, 'views/a.ejs'), 0o640)
  expect(await pagewright(dir, 'format', 'views', '--check')).toMatchObject({
    status: 1,
    stdout: 'views/a.ejs\n1 of 2 templates would change. Run "pagewright format".\n',
  })
  expect(read(dir, 'views/a.ejs')).toBe(MESSY)

  expect(await pagewright(dir, 'format', 'views')).toMatchObject({ status: 0, stderr: '' })
  expect(['views/a.ejs', 'views/c.html', 'other/d.ejs'].map((path) => read(dir, path))).toEqual([TIDY, MESSY, MESSY])
  expect(statSync(join(dir, 'views/a.ejs')).mode & 0o777).toBe(0o640)
  expect(statSync(join(dir, 'views/b.ejs')).ino).toBe(ino)
  expect(readdirSync(join(dir, 'views'))).toEqual(['a.ejs', 'b.ejs', 'c.html'])
  expect((await pagewright(dir, 'format', 'views', '--check')).status).toBe(0)
})

test.concurrent('a broken file is named with its line and left alone, and the others are formatted', async () => {
  const broken = '<p>\n<%=a%>\n<% if (a) { %>\n'
  const dir = createFolder({ 'a.ejs': broken, 'c.ejs': MESSY })
  writeFileSync(join(dir, 'b.ejs'), MESSY, 'latin1')
  const { status, stderr } = await pagewright(dir, 'format')
  expect(status).toBe(1)
  expect(stderr).toMatch(/^a\.ejs:3: This "\{" is never closed.*^b\.ejs:2: The file is not valid UTF-8/ms)
  expect([read(dir, 'a.ejs'), read(dir, 'c.ejs')]).toEqual([broken, TIDY])
})

test.concurrent('a file keeps its encoding, its byte-order mark and its line ends', async () => {
  const encoders = [
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16(),
    (text) => Buffer.from(text.replaceAll('\n', '\r')),
  ]
  const dir = createFolder()
  for (const [index, encode] of encoders.entries()) writeFileSync(join(dir, `${index}.ejs`), encode(MESSY))
  await pagewright(dir, 'format')
  for (const [index, encode] of encoders.entries())
    expect(readFileSync(join(dir, `${index}.ejs`))).toEqual(encode(TIDY))
})

test.concurrent("it follows the project's settings and ignore files, and no link", async () => {
  const skipped = ['dist/a.ejs', 'views/old/a.ejs', 'views/vendor.ejs', 'node_modules/a/a.ejs']
  const dir = createFolder({
    '.prettierrc': '{ "singleQuote": true, "overrides": [{ "files": "b.ejs", "options": { "ejsDelimiter": "?" } }] }',
    '.editorconfig': '[*.ejs]\nindent_style = tab\n',
    '.gitignore': 'dist\n',
    '.prettierignore': 'vendor.ejs\n',
    'views/.gitignore': '/old\n',
    'views/a.ejs': MESSY,
    'views/b.ejs': '<?=a?>',
    ...Object.fromEntries(skipped.map((path) => [path, MESSY])),
  })
  symlinkSync(join(dir, 'dist/a.ejs'), join(dir, 'views/link.ejs'))
  expect((await pagewright(dir, 'format')).stdout).toContain('Changed 2 of 2 templates.')
  expect([read(dir, 'views/a.ejs'), read(dir, 'views/b.ejs')]).toEqual(["<p>\n\t<%= t('é') %>\n</p>\n", '<?= a ?>'])
  for (const path of skipped) expect(read(dir, path)).toBe(MESSY)
})

test.concurrent.for([
  [['nowhere'], {}, 'There is no file or folder nowhere.'],
  [['a.js'], { 'a.js': '' }, 'a.js is not an EJS template.'],
  [[], {}, 'There is no .ejs file in this folder.'],
  [[], { 'a.ejs': '', '.prettierrc.json': '{' }, 'The Prettier config of a.ejs cannot be read'],
  [[], { 'a.ejs': '', '.prettierrc.json': '{ "semi": "no" }' }, 'The Prettier config of a.ejs cannot be read'],
  [[], { 'a.ejs': '', 'node_modules/prettier/index.js': 'exports.version = "2.8.8"' }, 'the project has 2.8.8'],
])('refuses %j with %j', async ([args, files, message]) => {
  const { status, stderr } = await pagewright(createFolder(files), 'format', ...args)
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)])
})

test.concurrent('without Prettier it says how to get it', async () => {
  const dir = createFolder({ 'a.ejs': MESSY })
  const cli = join(repository, 'packages/cli')
  for (const name of ['bin.js', 'dist', 'package.json'])
    cpSync(join(cli, name), join(dir, 'cli', name), { recursive: true })
  mkdirSync(join(dir, 'node_modules'))
  for (const name of readdirSync(join(repository, 'node_modules')).filter((each) => each !== 'prettier'))
    symlinkSync(join(repository, 'node_modules', name), join(dir, 'node_modules', name))
  expect(await runNode(['cli/bin.js', 'format'], { cwd: dir })).toMatchObject({
    status: 1,
    stderr: 'pagewright: The formatter needs Prettier 3. Install it with "npm install --save-dev prettier".\n',
  })
})

test.concurrent('the Prettier plugin gives the same, and keeps the line ends of a text whatever the config says', async () => {
  const calendar = 'BEGIN:VEVENT\r\nSUMMARY:<%= title %>\r\n'
  const dir = createProject({
    '.prettierrc':
      '{ "plugins": ["@pagewright/cli/prettier"], "overrides": [{ "files": "*.ics.ejs", "options": { "endOfLine": "lf" } }] }',
    'a.ejs': MESSY,
    'b.ejs': MESSY.replaceAll('\n', '\r\n'),
    'c.ics.ejs': calendar.replace(' title ', 'title'),
    'd.ejs': '\n<% if ( %>',
    'e.ejs': '<p>\n\n  <%= open',
  })
  const { stderr } = await runNode([join(repository, 'node_modules/prettier/bin/prettier.cjs'), '--write', '*.ejs'], {
    cwd: dir,
  })
  expect(['a.ejs', 'b.ejs', 'c.ics.ejs'].map((path) => read(dir, path))).toEqual([
    TIDY,
    TIDY.replaceAll('\n', '\r\n'),
    calendar,
  ])
  const report = stripVTControlCharacters(stderr)
  expect(report).toMatch(/d\.ejs: SyntaxError: [A-Z].* \(2:1\)\n/)
  expect(report).toContain('e.ejs: SyntaxError: This tag is not closed, or another tag opens inside it. (3:3)\n')
  expect(report).toContain('> 3 |   <%= open')
  expect(report).not.toMatch(/ {4}at /)
})
