import { execFile } from 'node:child_process'
import { mkdirSync, readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test, vi } from 'vitest'
import { repository } from '../../../test/support/write.js'
import { createFolder } from '../../cli/test/support.js'
import { createScriptCache } from '../src/script-cache.ts'

const CACHE = 'node_modules/.cache/pagewright'

/** `start()` stands for a new process in one app. */
function createApp(files = { 'node_modules/.keep': '' }) {
  const root = createFolder(files)
  const cwd = vi.spyOn(process, 'cwd').mockReturnValue(root)
  onTestFinished(() => cwd.mockRestore())
  const transform = vi.fn(({ source }) => source.toUpperCase())
  const start = (version = '1') => {
    const cache = createScriptCache({ transform }, version)
    return (filename, source, more) => cache.transform({ filename, source, ...more }).code
  }
  const dir = join(root, CACHE)
  return { root, dir, transform, start, list: () => readdirSync(dir).map((name) => join(dir, name)) }
}

function setAge(file, days) {
  const time = new Date(Date.now() - days * 86_400_000)
  utimesSync(file, time, time)
}

test('a file is compiled again only if its source, the options or the compiler have changed', () => {
  const { start, transform, list } = createApp()
  expect([start()('a.ts', 'a'), start()('a.ts', 'a'), transform.mock.calls.length]).toEqual(['A', 'A', 1])
  expect([start()('a.ts', 'b'), start('2')('a.ts', 'b'), transform.mock.calls.length]).toEqual(['B', 'B', 3])
  expect(list()).toHaveLength(1)
  truncateSync(list()[0], 3)
  expect([start('2')('a.ts', 'b'), start('2')('a.ts', 'b', { async: true })]).toEqual(['B', 'B'])
  expect(transform).toHaveBeenCalledTimes(5)
})

test('the folder keeps at most 5,000 files, and those that were used last', () => {
  const { start, transform, list } = createApp()
  const compile = start()
  compile('used.ts', 'a')
  for (let index = 0; index < 5600; index++) {
    compile(`${index}.ts`, 'a')
    compile('used.ts', 'a')
    if (index % 100 === 0) expect(list().length).toBeLessThanOrEqual(5000)
  }
  expect(transform).toHaveBeenCalledTimes(5601)
})

test('the folder keeps at most 50 MB, and nothing that was not used for 30 days', () => {
  const { start, dir, list } = createApp()
  mkdirSync(dir, { recursive: true })
  writeFileSync(join(dir, 'old.mjs'), '')
  setAge(join(dir, 'old.mjs'), 31)
  const compile = start()
  compile('a.ts', 'a')
  expect(list()).toHaveLength(1)
  for (let index = 0; index < 16; index++) compile(`${index}.ts`, 'a'.repeat(4 * 2 ** 20))
  expect(list().reduce((sum, file) => sum + statSync(file).size, 0)).toBeLessThanOrEqual(50 * 2 ** 20)
})

test('scripts compile without a folder that can be written to', () => {
  expect(createApp({ 'node_modules/.cache': 'a file' }).start()('a.ts', 'a')).toBe('A')
  const { start, root } = createApp({})
  expect([start()('a.ts', 'a'), readdirSync(root)]).toEqual(['A', []])
})

test('processes that write, read and delete the same entries all get their own code', async () => {
  const script = `import { rmSync } from 'node:fs'
    import { createJiti } from ${JSON.stringify(import.meta.resolve('jiti'))}
    const file = ${JSON.stringify(join(repository, 'packages/core/src/script-cache.ts'))}
    const { createScriptCache } = await createJiti(file, { fsCache: false }).import(file)
    for (let round = 0; round < 150; round++) {
      const source = String(process.pid * (round % 2)).repeat(20_000)
      const cache = createScriptCache({ transform: (options) => options.source }, '1')
      if (cache.transform({ filename: String(round % 3), source }).code !== source) process.exit(1)
      if (round % 20 === 0) try { rmSync('${CACHE}', { recursive: true }) } catch {}
    }
    console.log('done')`
  const cwd = createFolder({ 'node_modules/.keep': '', 'run.mjs': script })
  const runs = await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, ['run.mjs'], { cwd })))
  expect(runs.map(({ stdout }) => stdout)).toEqual(['done\n', 'done\n', 'done\n'])
})
