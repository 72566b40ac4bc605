import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { repository } from './support/files.js'

test('the published types infer what test/types expects of them', () => {
  const { status, stdout } = spawnSync('npx tsc -p test/types', { cwd: repository, shell: true, encoding: 'utf8' })
  expect([stdout, status]).toEqual(['', 0])
}, 120_000)
