// @module-tag slow
import { readdirSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import { folderWith } from '../support/files.js'
import { beginUpload, loadFor } from './load.js'
import { startHelpdesk } from './support.js'

test('a mixed load gives no 5xx and leaves no file, and a shutdown finishes what is under way', {
  timeout: 120_000,
}, async () => {
  const TMPDIR = folderWith()
  const spools = () => readdirSync(TMPDIR).filter((name) => name.startsWith('pagewright-'))
  const { origin, child, exited, output } = await startHelpdesk({ env: { TMPDIR, LOG_LEVEL: 'error' } })
  const { run, cookie } = await loadFor(origin)

  expect(await run(1100)).toEqual({ 200: 400, 303: 200, 404: 100, 422: 200, dropped: 200 })
  await vi.waitFor(() => expect(spools()).toEqual([]), 10_000)

  const { socket, finish } = await beginUpload(origin, cookie)
  await vi.waitFor(() => expect(spools()).toHaveLength(1), 10_000)
  child.kill('SIGTERM')
  await vi.waitFor(() => expect(fetch(origin)).rejects.toThrow(), 10_000)
  finish()
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 303 /)
  expect(await exited).toEqual([0, null])
  expect([spools(), output()]).toEqual([[], `Pagewright is serving ${origin}\n`])
})
