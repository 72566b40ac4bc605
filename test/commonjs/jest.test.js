// @module-tag slow
import { expect, test } from 'vitest'
import { listJestFiles, runJest } from './jest-app.js'
import { commonJsAppWith, copyPackagesInto } from './support.js'

// From 6.8 on, the library behind Fastify's `inject()` cannot be loaded by Jest. An app holds it back with `overrides`.
const moduleNameMapper = { '^light-my-request$': 'light-my-request-for-jest' }

test('every package works under Jest, with no flags', { timeout: 180_000 }, async () => {
  const { code, output } = await runJest(
    copyPackagesInto(commonJsAppWith(listJestFiles('@pagewright', { moduleNameMapper }))),
  )
  expect(code, output).toBe(0)
  expect(output).toMatch(/Test Suites: 3 passed, 3 total/)
})
