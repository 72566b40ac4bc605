import { afterAll, test } from 'vitest'
import { findChromium, launchChromium, openPage } from './chromium.js'
import { firefoxPath, launchFirefox } from './firefox.js'

const BROWSERS = {
  chromium: { find: findChromium, launch: launchChromium, openPage, variable: 'CHROMIUM_PATH' },
  firefox: {
    find: () => firefoxPath,
    launch: launchFirefox,
    openPage: (context) => context.newPage(),
    variable: 'FIREFOX_PATH',
  },
}

/**
 * Gives a `test` whose function gets `open(options)`, which makes a page in a browser profile of its own.
 * The options are those of Playwright's context, and the `windowState` of `openPage`.
 * `browser` is `chromium` or `firefox`, and `launchOptions` are those of `launchChromium` or `launchFirefox`.
 * Without that browser such tests are skipped, except in CI. There each gets a second try, as a busy machine can upset a browser's timing.
 */
export function browserTests({ browser: program = 'chromium', ...launchOptions } = {}) {
  const { find, launch, openPage, variable } = BROWSERS[program]
  const path = find(launchOptions)
  let browser
  afterAll(async () => (await browser)?.close(), 60_000)

  return (name, run, timeout = 120_000) =>
    test(name, { timeout, tags: 'browser', retry: process.env.CI ? 1 : 0 }, async ({ skip, onTestFinished }) => {
      if (!path && process.env.CI) throw new Error(`CI needs ${program} on PATH, or ${variable}.`)
      if (!path) skip(`There is no ${program} on PATH, and no ${variable}.`)
      browser ??= launch(launchOptions)
      await run(async ({ windowState, ...options } = {}) => {
        if (program === 'firefox' && options.javaScriptEnabled === false)
          throw new Error(
            `Firefox ignores javaScriptEnabled. Send "content-security-policy: script-src 'none'" instead.`,
          )
        const context = await (await browser).newContext(options)
        context.setDefaultTimeout(20_000)
        onTestFinished(() => context.close())
        return openPage(context, windowState)
      })
    })
}
