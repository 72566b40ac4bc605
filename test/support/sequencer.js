import { BaseSequencer } from 'vitest/node'

/** Until Vitest has timed a run, it orders files by size, which says little about these. */
const SLOW = [
  'helpdesk/browser.test.js',
  'guides/lists-and-dialogs.test.js',
  'cli/test/build-equivalence.test.js',
  'cli/test/dev.test.js',
  'cli/test/accounts/app.test.js',
  'test/servers.test.js',
  'language-server/test/app.test.js',
  'language-server/test/features.test.js',
  'language-server/test/protocol.test.js',
  'forms/test/laws.test.js',
  'validation/heap.test.js',
  'forms/heap.test.js',
  'failures/failures.test.js',
  'failures/leaving.test.js',
  'servers/outages.test.js',
  'stores/processes.test.js',
  'helpdesk/load.test.js',
  'testing/test/chromium.test.js',
  'bookings/browser.test.js',
  'bookings/site.test.js',
  'testing/test/navigation.test.js',
  'session/back.test.js',
  'test/adopt.test.js',
  'test/long-text.test.js',
  'test/api/api.test.js',
]

const isSlow = ({ moduleId }) => SLOW.some((path) => moduleId.endsWith(path))

/** Starts the slow files first, so that no core is idle while the last of them ends. */
export class SlowFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files)
    return sorted.sort((a, b) => a.project.name.localeCompare(b.project.name) || isSlow(b) - isSlow(a))
  }
}
