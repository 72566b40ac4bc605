import { OpenList } from '@pagewright/core'
import type { FastifyBaseLogger } from 'fastify'
import { Receipts } from '../answers/receipts.ts'
import { UnseenAnswers } from '../answers/unseen.ts'
import { Storage } from '../kept/storage.ts'
import type { Settings } from '../options.ts'
import { Keys } from '../seal/keys.ts'
import { Claims } from '../store/claims.ts'
import { Locks } from '../store/locks.ts'
import { Records } from '../store/records.ts'

/** What all requests of one registration share. */
export class Services {
  readonly settings: Settings
  readonly keys: Keys
  readonly records: Records
  readonly claims: Claims
  readonly storage: Storage
  readonly receipts: Receipts
  readonly unseen: UnseenAnswers
  readonly locks: Locks
  /** The posts that have not been answered yet. */
  readonly posts = new OpenList<{ endIfOver(): void }>()
  readonly #work = new OpenList<Promise<unknown>>()

  constructor(settings: Settings) {
    this.settings = settings
    this.keys = new Keys(settings.secrets)
    this.records = new Records(settings.store)
    this.claims = new Claims(this.records)
    this.locks = new Locks(this.records, this.claims)
    this.storage = new Storage(settings, this.keys, this.records, this.locks)
    this.receipts = new Receipts(this.records, this.claims, this.keys, settings)
    this.unseen = new UnseenAnswers(this.records)
  }

  /** Logs the failure of work that no answer depends on, and lets `finishWork()` wait for it. */
  watch(work: Promise<unknown>, log: FastifyBaseLogger, message: string): Promise<void> {
    const watched: Promise<void> = work.then(
      () => void remove(),
      (err) => {
        remove()
        log.error({ err }, message)
      },
    )
    const remove = this.#work.add(watched)
    return watched
  }

  async finishWork(): Promise<void> {
    while (this.#work.list().length > 0) await Promise.all(this.#work.list())
  }
}
