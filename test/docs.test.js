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
const source = packages
  .flatMap((dir) => within(join(dir, 'src'), { recursive: true }))
  .filter((path) => path.endsWith('.ts'))
  .map(read)
  .join('\n')

const anchorsOf = (path) =>
  Array.from(read(path).matchAll(/^#+ (.+)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
const leadsSomewhere = ({ target, anchor }) =>
  existsSync(join(repository, target)) && (!anchor || anchorsOf(target).includes(anchor))

test('the page of errors has the codes that the source has, and no others', () => {
  const codesIn = (text) => new Set(text.match(/\bPW_[A-Z]+(?:_[A-Z]+)+\b/g))
  expect(codesIn(read('docs/reference/limits.md'))).toEqual(codesIn(source))
})

test('each link leads to a file, and to a heading in it', () => {
  const links = docs
    .filter((path) => path.endsWith('.md'))
    .flatMap((path) =>
      Array.from(read(path).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g), ([, file, anchor]) => ({
        path,
        target: file ? join(dirname(path), file) : path,
        anchor,
      })),
    )
  expect(links.length).toBeGreaterThan(50)
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([])
})

test('each page that an error message names is in the package, and has the heading', () => {
  const pointers = Array.from(source.matchAll(/See (docs\/[\w/-]+\.md)(?:#([\w-]+))?/g), ([, target, anchor]) => ({
    target,
    anchor,
  }))
  const { files } = JSON.parse(read('package.json'))
  const isPacked = ({ target }) => files.includes(`${dirname(target)}/*.md`)
  expect(pointers.length).toBeGreaterThan(20)
  expect(pointers.filter((pointer) => !leadsSomewhere(pointer) || !isPacked(pointer))).toEqual([])
})
