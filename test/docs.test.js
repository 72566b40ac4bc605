import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

const read = (path) => readFileSync(join(repository, path), 'utf8')
const within = (dir, options) => readdirSync(join(repository, dir), options).map((name) => join(dir, name))
const packages = within('packages')
const docs = [
  'README.md',
  'CONTRIBUTING.md',
  'SECURITY.md',
  ...within('docs', { recursive: true }),
  ...packages.map((dir) => join(dir, 'README.md')),
]

test('the page of errors has the codes that the source has, and no others', () => {
  const codesIn = (text) => new Set(text.match(/\bPW_[A-Z]+(?:_[A-Z]+)+\b/g))
  const sources = packages.flatMap((dir) => within(join(dir, 'src'), { recursive: true }))
  const code = sources.filter((path) => path.endsWith('.ts')).map(read)
  expect(codesIn(read('docs/reference/limits.md'))).toEqual(codesIn(code.join('\n')))
})

test('each link leads to a file, and to a heading in it', () => {
  const anchorsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.+)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const links = docs
    .filter((path) => path.endsWith('.md'))
    .flatMap((path) =>
      Array.from(read(path).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g), ([, file, anchor]) => ({
        path,
        target: file ? join(dirname(path), file) : path,
        anchor,
      })),
    )
  const leadsSomewhere = ({ target, anchor }) =>
    existsSync(join(repository, target)) && (!anchor || anchorsOf(target).includes(anchor))
  expect(links.length).toBeGreaterThan(50)
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([])
})
