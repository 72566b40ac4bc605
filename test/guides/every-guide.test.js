// What holds for all the guides.
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { pagewright } from '../../packages/cli/test/support.js'
import { repository } from '../support/files.js'
import { changeApp, readGuide, readText, starterWith } from './support.js'

const list = (dir, ending) => readdirSync(join(repository, dir)).filter((file) => file.endsWith(ending))
const guides = list('docs/guides', '.md').map((file) => file.slice(0, -3))

test('there are at most sixteen guides', () => {
  expect(guides.length).toBeLessThanOrEqual(16)
})

test('a third of the lines of each guide are code', () => {
  const countLines = (text) => text.split('\n').filter((line) => line.trim()).length
  const isMostlyProse = (text) => countLines(text.replace(/^```.*?^```/gms, '')) > (countLines(text) * 2) / 3
  expect(guides.filter((name) => isMostlyProse(readText(name)))).toEqual([])
})

test('each guide has a test that runs its code', () => {
  const files = list('test/guides', '.test.js').filter((file) => file !== 'every-guide.test.js')
  const tests = [...files.map((file) => `test/guides/${file}`), 'packages/language-server/test/neovim.test.js']
  const code = tests.map((path) => readFileSync(join(repository, path), 'utf8')).join('\n')
  const isTested = (name) => new RegExp(`(readGuide|startGuide|readBlock)\\('${name}'|guides/${name}\\.md`).test(code)
  expect(guides.filter((name) => !isTested(name))).toEqual([])
})

test('each picture is small, and a guide shows it with alt text', () => {
  for (const file of list('docs/guides/pictures', '.png')) {
    expect(statSync(join(repository, 'docs/guides/pictures', file)).size, file).toBeLessThan(30_000)
    expect(readText(file.slice(0, -4))).toMatch(new RegExp(`!\\[.+\\]\\(pictures/${file}\\)`))
  }
})

// Guides whose files do not clash share an app, because each check takes seconds. databases.test.js checks its own guide.
test.each([
  { names: ['tutorial', 'forms', 'uploads', 'wizard', 'testing'], plugins: ['forms'] },
  { names: ['editing-a-record', 'components', 'lists-and-dialogs', 'confirmations-and-dependent-fields'], plugins: [] },
  { names: ['logins-and-guards', 'caching'], plugins: ['logins-and-guards', 'caching'] },
])(
  'check --strict passes the starter with $names',
  async ({ names, plugins }) => {
    const files = Object.assign(
      { 'app.ts': changeApp(...plugins), 'public/library.js': '' },
      ...names.map((name) => readGuide(name)),
    )
    const { stdout, stderr } = await pagewright(starterWith(files), 'check', '--strict')
    expect(stdout + stderr).toMatch(/^No problems/)
  },
  120_000,
)
