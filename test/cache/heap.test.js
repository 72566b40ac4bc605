// @module-tag slow
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { runNode } from '../../packages/cli/test/support.js'
import { projectWith } from '../support/files.js'
import { FILLER, page } from './support.js'

test('a full cache holds no more than maxSize, and none of the requests that have filled it', async () => {
  const root = projectWith({
    'pages/item.ejs': `<%= flash('a') %><%= request.user %><%= headStyle('a{}') %><%= form.hidden() %>
      <%= cached('_part', { id: () => id }, { key: id, maxAge: '1h', tags: ['all', 'item:' + id] }) %>`,
    'pages/_part.ejs': `<%= id %>${FILLER}`,
    'pages/item.ejs.js': page(`params: { id: 'int' }, cache: { maxAge: '1h' },
      load: ({ request, params }) => ({ ...params, name: request.session.get('a') ?? request.headers['x-a'] ?? request.query.a }),
      actions: { default: action(z.object({}), () => {}) }`),
  })
  const script = fileURLToPath(new URL('heap-run.js', import.meta.url))
  const { stdout, stderr } = await runNode(['--expose-gc', script, join(root, 'pages')])
  expect(stderr).toBe('')
  const { alive, held } = JSON.parse(stdout)
  expect(alive).toBeLessThan(10)
  expect(held).toBeGreaterThan(1024 * 1024)
  expect(held).toBeLessThan(4 * 1024 * 1024)
})
