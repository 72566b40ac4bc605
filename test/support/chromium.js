import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

/** The shell has no user interface to set up, and so takes less processor time. */
const PROGRAMS = ['chromium-headless-shell', 'chromium']
const onPath = PROGRAMS.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name)))
export const chromiumPath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync)
/** The shell has no back/forward cache. */
const fullChromiumPath =
  process.env.CHROMIUM_PATH ?? onPath.find((path) => !path.endsWith('-shell') && existsSync(path))

/** The program that `launchChromium` starts for these options, if it is installed. */
export const findChromium = ({ backForwardCache = false } = {}) => (backForwardCache ? fullChromiumPath : chromiumPath)

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Chromium reads only the last `--disable-features`, so ours has to repeat those that Playwright turns off. */
const DISABLED_BY_PLAYWRIGHT = [
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'SuppressFullscreenFromUnfocusedView',
  'TcpPortRandomizationWin',
  'ThirdPartyStoragePartitioning',
]
/** What costs processor time for each profile or navigation, and no page can see. */
const COSTLY_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'InitialWebUI',
  'WebUIReloadButton',
  'RenderDocument',
  'SpareRendererForSitePerProcess',
  'AutofillServerCommunication',
  'Translate',
]
const FEWER_PROCESSES = [
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--in-process-gpu',
  '--disable-site-isolation-trials',
]

/** No page lives long enough to gain from optimized code. */
const LESS_COMPILING = '--js-flags=--no-opt,--no-maglev,--max-lazy'

/** Playwright turns the back/forward cache off. `backForwardCache: true` leaves it on, as it is for visitors. */
export function launchChromium({ backForwardCache = false } = {}) {
  return chromium.launch({
    executablePath: findChromium({ backForwardCache }),
    args: [
      ...QUIET,
      ...FEWER_PROCESSES,
      LESS_COMPILING,
      `--disable-features=${[...DISABLED_BY_PLAYWRIGHT, ...COSTLY_FEATURES]}`,
    ],
    ignoreDefaultArgs: backForwardCache ? ['--disable-back-forward-cache'] : [],
  })
}

/**
 * Opens a page in `parent`, a browser or a context. Even headless, Chromium paints its tabs and toolbar for each
 * navigation, unless the window is `fullscreen`. A `minimized` window paints hardly anything, so it suits a page that
 * only runs scripts: a click would wait a second for each frame. Neither state changes the viewport.
 */
export async function openPage(parent, windowState = 'fullscreen') {
  const page = await parent.newPage()
  const devtools = await page.context().newCDPSession(page)
  const { windowId } = await devtools.send('Browser.getWindowForTarget')
  await devtools.send('Browser.setWindowBounds', { windowId, bounds: { windowState } })
  await devtools.detach()
  return page
}
