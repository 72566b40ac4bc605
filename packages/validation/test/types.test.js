import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/files.js'

test('the expectations in types/ compile', () => {
  const { status, stdout } = spawnSync('npx tsc -p packages/validation/test/types', {
    cwd: repository,
    shell: true,
    encoding: 'utf8',
  })
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})
