import { findEntry } from '../app/find-app.ts'
import { learnApp } from '../app/learn.ts'
import type { Snapshot } from '../app/snapshot.ts'

/** Saving several files at once should start the app once. */
const SETTLE_MS = 300
const UNTRUSTED =
  'The editor does not trust this folder, so the app is not started. Its routes, form fields, messages and own helpers are not known.'

/** Starts an app when it is told to, and keeps what it learned from the last start that worked. */
export class Learner {
  entry: string | undefined
  learned: Snapshot | undefined
  /** Why the app is not known as it is now, in words for the user. */
  notice: string | undefined
  readonly #root: string
  readonly #mayRun: boolean
  readonly #onLearned: () => void
  readonly #stopper = new AbortController()
  #timer: NodeJS.Timeout | undefined
  #isRunning = false
  #isStale = false

  constructor(root: string, mayRun: boolean, onLearned: () => void) {
    this.#root = root
    this.#mayRun = mayRun
    this.#onLearned = () => this.#stopper.signal.aborted || onLearned()
    void this.#learn().then(this.#onLearned)
  }

  get isBroken(): boolean {
    return this.#mayRun && this.notice !== undefined
  }

  learnAgain(): void {
    this.#isStale = true
    clearTimeout(this.#timer)
    if (!this.#isRunning) this.#timer = setTimeout(() => this.#learn().then(this.#onLearned), SETTLE_MS)
  }

  /** Ends a start that is under way, and begins no other. */
  stop(): void {
    this.#isStale = false
    clearTimeout(this.#timer)
    this.#stopper.abort()
  }

  async #learn(): Promise<void> {
    this.#isStale = false
    this.entry = findEntry(this.#root)
    this.notice = this.entry && !this.#mayRun ? UNTRUSTED : this.entry && this.notice
    if (this.entry === undefined || !this.#mayRun) return

    this.#isRunning = true
    const outcome = await learnApp(this.#root, this.entry, this.#stopper.signal)
    this.#isRunning = false
    if ('snapshot' in outcome) this.learned = outcome.snapshot
    this.notice = 'failure' in outcome ? outcome.failure : undefined
    if (this.#isStale) this.learnAgain()
  }
}
