import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, test } from 'vitest'

const onPath = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, 'chromium'))
const executablePath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync)
const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/**
 * Gives a `test` whose function gets `open(options)`, which makes a page in a browser profile of its own.
 * Without Chromium such tests are skipped, except in CI.
 */
export function browserTests() {
  let browser
  afterAll(async () => (await browser)?.close())

  return (name, run) =>
    test(name, { timeout: 120_000 }, async ({ skip, onTestFinished }) => {
      if (!executablePath && process.env.CI) throw new Error('CI needs Chromium on PATH, or CHROMIUM_PATH.')
      if (!executablePath) skip('There is no chromium on PATH, and no CHROMIUM_PATH.')
      browser ??= chromium.launch({ executablePath, args: QUIET })
      await run(async (options) => {
        const context = await (await browser).newContext(options)
        context.setDefaultTimeout(20_000)
        onTestFinished(() => context.close())
        return context.newPage()
      })
    })
}
