import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

const COMPILERS = { 7: 'npx tsc', 5: 'node test/typescript-5/node_modules/typescript/bin/tsc' }

test.each([5, 7])(
  'the published types infer what test/types expects of them, in TypeScript %i',
  (version) => {
    const { status, stdout } = spawnSync(`${COMPILERS[version]} -p test/types`, {
      cwd: repository,
      shell: true,
      encoding: 'utf8',
    })
    expect([stdout, status]).toEqual(['', 0])
  },
  120_000,
)
