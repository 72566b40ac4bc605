// Without a store, every cookie holds the whole session, so a slow response can put an outdated one back in the browser.
import { LRUCache } from 'lru-cache'
import { isSameLogin } from '../record/id.ts'
import type { SessionController } from '../session/controller.ts'

const MAX_SESSIONS = 10_000

/** When a session was last changed and last ended, counted in writes. */
interface Writes {
  readonly changedAt: number
  readonly endedAt: number
}

/** The sessions without a store that this process has changed or ended most recently. */
export class RecentWrites {
  /** Read it when a request arrives. */
  count = 0
  readonly #byKey = new LRUCache<string, Writes>({ max: MAX_SESSIONS })

  /**
   * Returns whether the response may set its cookie, and records it if so. A renewal gives way to any change that
   * was made since the request arrived, and a change gives way to a logout.
   */
  admit(controller: SessionController, arrivedAt: number): boolean {
    const { opened, record, cookie } = controller
    if (opened === undefined || cookie === undefined) return true
    const { changedAt = 0, endedAt = 0 } = this.#byKey.get(opened.key) ?? {}
    if (cookie.isRenewal) return changedAt <= arrivedAt

    const isEnded = record?.key !== opened.key || (controller.wasLoggedIn() && !controller.isLoggedIn())
    if (endedAt > arrivedAt && !isEnded && isSameLogin(record.generation, opened.generation)) return false
    this.count++
    this.#byKey.set(opened.key, { changedAt: this.count, endedAt: isEnded ? this.count : endedAt })
    return true
  }
}
