import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const onPath = (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, 'chromium'))
export const chromiumPath = process.env.CHROMIUM_PATH ?? onPath.find(existsSync)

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

/** Playwright turns the back/forward cache off. `backForwardCache: true` leaves it on, as it is for visitors. */
export function launchChromium({ backForwardCache = false } = {}) {
  return chromium.launch({
    executablePath: chromiumPath,
    args: [...QUIET, ...FEWER_PROCESSES, `--disable-features=${[...DISABLED_BY_PLAYWRIGHT, ...COSTLY_FEATURES]}`],
    ignoreDefaultArgs: backForwardCache ? ['--disable-back-forward-cache'] : [],
  })
}
