import { expect, test } from 'vitest'
import { pagewright } from '../packages/cli/test/support.js'
import { repository } from './support/files.js'

test('the templates of the examples and the starters are formatted', async () => {
  expect(await pagewright(repository, 'format', '--check', 'examples', 'packages/cli')).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^0 of \d+ templates would change\.\n$/),
    stderr: '',
  })
})
