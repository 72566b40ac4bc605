import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { listJestFiles, runJest } from '../commonjs/jest-app.js'
import { folderWith, repository } from '../support/files.js'
import { filesOf, jobs } from './jobs.js'
import { appWith, run, tarballs } from './support.js'

const PEERS = ['fastify@5', '@types/node@20']
const COMPILERS = ['node_modules/typescript/bin/tsc', 'test/typescript-5/node_modules/typescript/bin/tsc']

async function expectJobsDone(dir, names) {
  for (const name of names) {
    for (const file of [`${name}.mjs`, `${name}.cjs`])
      expect(await run(dir, process.execPath, file), file).toBe(`${jobs[name].result}\n`)
  }
  // Without skipLibCheck, so that a declaration which needs a package that is not installed is an error.
  const flags = [
    '--strict',
    '--noEmit',
    '--module',
    'node16',
    '--target',
    'es2023',
    '--lib',
    'esnext',
    '--types',
    'node',
  ]
  const files = names.flatMap((name) => [`${name}.mts`, `${name}.cts`])
  for (const tsc of COMPILERS)
    expect(await run(dir, process.execPath, join(repository, tsc), ...flags, ...files)).toBe('')
}

test.each(Object.keys(jobs))('@pagewright/%s does its job alone, from import, require and TypeScript', async (name) => {
  const dir = await appWith(filesOf(name, '@pagewright'), tarballs[`@pagewright/${name}`], ...PEERS)
  expect(readdirSync(join(dir, 'node_modules/@pagewright'))).toEqual([name])
  await expectJobsDone(dir, [name])
})

test.each([
  ['its tarball', tarballs.pagewright],
  ['a git URL', `git+${pathToFileURL(repository)}`],
])('the root package does every job, installed from %s', async (_, spec) => {
  const names = Object.keys(jobs)
  const dir = await appWith(Object.assign({}, ...names.map((name) => filesOf(name, 'pagewright'))), spec, ...PEERS)
  await expectJobsDone(dir, names)
  expect(await run(dir, 'node_modules/.bin/pagewright', '--help')).toContain('Usage: pagewright')
})

test('the root package works under Jest, with no flags', async () => {
  // Jest cannot load later versions of the library behind Fastify's `inject()`.
  const manifest = JSON.stringify({ overrides: { 'light-my-request': '~6.6.0' } })
  const dir = await appWith(
    { ...listJestFiles('pagewright'), 'package.json': manifest },
    tarballs.pagewright,
    'fastify@5',
  )
  const { code, output } = await runJest(dir)
  expect(code, output).toBe(0)
})

function countMegabytes(dir) {
  const files = readdirSync(join(dir, 'node_modules'), { recursive: true, withFileTypes: true })
  const sizes = files.filter((file) => file.isFile()).map((file) => statSync(join(file.parentPath, file.name)).size)
  return sizes.reduce((sum, size) => sum + size) / 1e6
}

test('validation adds under 5 MB to Fastify, and the root package under 45 MB', async () => {
  const measure = async (...specs) => countMegabytes(await appWith({}, 'fastify@5', ...specs))
  const fastify = await measure()
  expect((await measure(tarballs['@pagewright/validation'])) - fastify).toBeLessThan(5)
  expect((await measure(tarballs.pagewright)) - fastify).toBeLessThan(45)
})

test.each(['pnpm@10', 'bun@1'])('%s installs the tarball, and new passes it on', async (spec) => {
  const manager = join(await appWith({}, spec), 'node_modules/.bin', spec.split('@')[0])
  const dir = folderWith({ 'package.json': '{}', ...filesOf('pages', 'pagewright') })
  await run(dir, manager, 'add', 'fastify@5', tarballs.pagewright)
  expect(await run(dir, process.execPath, 'pages.mjs')).toBe(`${jobs.pages.result}\n`)
  expect(await run(dir, 'node_modules/.bin/pagewright', '--version')).toMatch(/^\d+\.\d+\.\d+/)
  await run(dir, 'node_modules/.bin/pagewright', 'new', 'site')
  expect(readFileSync(join(dir, 'site/package.json'), 'utf8')).toContain(`"file:${tarballs.pagewright}"`)
})

test.each(Object.keys(tarballs))('publint and attw pass %s', async (name) => {
  expect(await run(repository, 'node_modules/.bin/publint', 'run', tarballs[name], '--strict')).not.toMatch(
    /Errors|Warnings/,
  )
  // It is only a program, with nothing to import.
  if (name === '@pagewright/language-server') return
  // Prettier imports its plugins, so that one is only an ES module.
  const flags = ['--profile', 'strict', '--no-definitely-typed', '--exclude-entrypoints', 'prettier']
  expect(await run(repository, 'node_modules/.bin/attw', tarballs[name], ...flags)).toContain('node16 (from ESM)')
})
