import { afterAll, test } from 'vitest'
import { findChromium, launchChromium, openPage } from './chromium.js'

/**
 * Gives a `test` whose function gets `open(options)`, which makes a page in a browser profile of its own.
 * The options are those of Playwright's context, and the `windowState` of `openPage`.
 * `launchOptions` are those of `launchChromium`.
 * Without Chromium such tests are skipped, except in CI.
 */
export function browserTests(launchOptions) {
  const chromiumPath = findChromium(launchOptions)
  let browser
  afterAll(async () => (await browser)?.close())

  return (name, run, timeout = 120_000) =>
    test(name, { timeout, tags: 'browser' }, async ({ skip, onTestFinished }) => {
      if (!chromiumPath && process.env.CI) throw new Error('CI needs Chromium on PATH, or CHROMIUM_PATH.')
      if (!chromiumPath) skip('There is no chromium on PATH, and no CHROMIUM_PATH.')
      browser ??= launchChromium(launchOptions)
      await run(async ({ windowState, ...options } = {}) => {
        const context = await (await browser).newContext(options)
        context.setDefaultTimeout(20_000)
        onTestFinished(() => context.close())
        return openPage(context, windowState)
      })
    })
}
