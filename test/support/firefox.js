import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
// An earlier Playwright, because 1.66 opens each profile with `emulation.setMediaFeaturesOverride`, which Firefox ESR lacks.
import { firefox } from 'playwright-for-firefox'

const onPath = ['firefox-esr', 'firefox'].flatMap((name) =>
  (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name)),
)
export const firefoxPath = process.env.FIREFOX_PATH ?? onPath.find(existsSync)

/** Playwright already turns off updates, telemetry and safe browsing. These stop the rest of the background traffic. */
const QUIET = {
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.topsites.contile.enabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  // Whatever these miss finds no host. Tests use 127.0.0.1, which needs no lookup.
  'network.dns.disabled': true,
}
const FEWER_PROCESSES = { 'dom.ipc.processPrelaunch.enabled': false, 'browser.newtab.preload': false }

/** The `moz-firefox` channel drives an ordinary Firefox over WebDriver BiDi, so no patched build is needed. */
export function launchFirefox({ backForwardCache = false } = {}) {
  return firefox.launch({
    channel: 'moz-firefox',
    executablePath: firefoxPath,
    // Without this, a release of Firefox ignores `services.settings.server`.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
    firefoxUserPrefs: {
      ...QUIET,
      ...FEWER_PROCESSES,
      'browser.sessionhistory.max_total_viewers': backForwardCache ? 3 : 0,
    },
  })
}
