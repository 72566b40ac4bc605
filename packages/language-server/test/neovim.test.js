// @module-tag editor
import { execFile, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/write.js'
import { createProject } from '../../cli/test/support.js'
import { SHOP } from './shop.js'

const hasNeovim = spawnSync('nvim', ['--version']).status === 0

test.skipIf(!hasNeovim && !process.env.CI)("Neovim, with the manual's settings, edits a page", async () => {
  const guide = readFileSync(join(repository, 'docs/guides/editors.md'), 'utf8')
  const settings = Array.from(guide.matchAll(/```lua\n(.*?)```/gs), ([, code]) => code).join('')
  const files = Object.entries({ ...SHOP, 'package.json': '{ "type": "module" }' }).map(([path, text]) => [
    `projects/shop/${path}`,
    text,
  ])
  const home = createProject({ 'init.lua': settings, ...Object.fromEntries(files) })
  const cwd = join(home, 'projects/shop')
  const env = { HOME: home, PATH: join(repository, 'node_modules/.bin') + delimiter + process.env.PATH }
  const script = join(import.meta.dirname, 'neovim.lua')
  await promisify(execFile)('nvim', ['--headless', '-n', '-u', join(home, 'init.lua'), '-S', script], {
    cwd,
    env,
    timeout: 55_000,
  })

  const read = (path) => readFileSync(join(cwd, path), 'utf8')
  expect(JSON.parse(read('seen.json'))).toEqual({
    link: { line: 1, column: 9 },
    // Neovim counts bytes.
    property: { line: 1, column: 42 },
    completion: ['price', 'title'],
    hover: expect.stringContaining('products: Product[]'),
    definition: 'items: list(),',
  })
  expect(read('pages/_count.ejs').trim()).toBe('<%= items.length %>')
  // Saving has formatted it.
  expect(read('pages/_layout.ejs').trim()).toBe('<main><%- body %></main>')
})
