import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { repository } from '../../../test/support/files.js'

test('the expectations in types/ compile', () => {
  const { status, stdout } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', 'packages/validation/test/types'],
    {
      cwd: repository,
      encoding: 'utf8',
    },
  )
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
})
