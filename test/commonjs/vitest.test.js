// @module-tag slow
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../support/files.js'
import { commonJsAppWith, copyPackagesInto, runNode } from './support.js'

const [CONFIG] = /^export default \{ test:.*/m.exec(readFileSync(join(repository, 'docs/reference/testing.md'), 'utf8'))

const TEST = `import pages from '@pagewright/pages'
  import Fastify from 'fastify'
  import { expect, test } from 'vitest'
  import { visits } from './visits.ts'

  test('one module', async () => {
    await Fastify().register(pages).inject('/a')
    expect(visits).toEqual(['a'])
  })`

test('under Vitest with pages inlined, each test file shares its modules with the pages', async () => {
  const dir = commonJsAppWith({
    'vitest.config.mjs': CONFIG,
    'visits.ts': 'export const visits: string[] = []',
    'pages/a.ejs.ts': "import { visits } from '../visits.ts'\nexport default () => [visits.push('a')]",
    'a.test.js': TEST,
    'b.test.js': TEST,
  })
  const { code, output } = await runNode(
    copyPackagesInto(dir),
    join(repository, 'node_modules/vitest/vitest.mjs'),
    'run',
  )
  expect(code, output).toBe(0)
})
