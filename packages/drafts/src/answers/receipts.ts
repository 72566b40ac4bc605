// A receipt is the record of one submit. While its action runs, the field `until` says how long its process is known to
// be alive. Afterwards it has the field `answer`, and perhaps `body`. Each rendering of a form also has a record, whose
// field `last` is the key of its latest receipt. If it edits a record, another has the fingerprints of what it has saved.
import type { Settings } from '../options.ts'
import type { Keys } from '../seal/keys.ts'
import type { Claims, HeldClaim } from '../store/claims.ts'
import { LEASE_MS, MAX_WAIT_MS, pause } from '../store/locks.ts'
import type { Records } from '../store/records.ts'
import type { Answer } from './answer.ts'

/** What a record takes beside its texts. */
const OVERHEAD = 400
/** Long enough for the repeats that were waiting for an answer to find it. */
const BRIEFLY_MS = 10_000

export type Claim =
  | { readonly kind: 'first' }
  | { readonly kind: 'answered'; readonly answer: Answer; readonly body: Buffer | undefined }
  | { readonly kind: 'stillSending' | 'maybeSent' }

/** What this process has stored, oldest first, within a limit. */
class Queue {
  readonly #entries = new Map<string, { size: number; endsAt: number }>()
  readonly #limit: number
  #total = 0

  constructor(limit: number) {
    this.#limit = limit
  }

  /** Returns the keys that there is no room for any more. */
  add(key: string, size: number, endsAt: number): string[] {
    this.remove(key)
    this.#entries.set(key, { size, endsAt })
    this.#total += size
    const dropped: string[] = []
    for (const [oldest] of this.#total > this.#limit ? this.#entries : []) {
      if (this.#total <= this.#limit) break
      this.remove(oldest)
      dropped.push(oldest)
    }
    return dropped
  }

  forgetExpired(): void {
    for (const [key, { endsAt }] of this.#entries) if (endsAt <= Date.now()) this.remove(key)
  }

  remove(key: string): void {
    this.#total -= this.#entries.get(key)?.size ?? 0
    this.#entries.delete(key)
  }
}

export class Receipts {
  readonly #records: Records
  readonly #claims: Claims
  readonly #keys: Keys
  readonly #maxAge: number
  readonly #running = new Map<string, HeldClaim>()
  /** Each has half of the room, so that a few long pages cannot push out many receipts. */
  readonly #answers: Queue
  readonly #bodies: Queue

  constructor(records: Records, claims: Claims, keys: Keys, { maxAge, limits }: Settings) {
    this.#records = records
    this.#claims = claims
    this.#keys = keys
    this.#maxAge = maxAge
    this.#answers = new Queue(limits.totalAnswerSize / 2)
    this.#bodies = new Queue(limits.totalAnswerSize / 2)
  }

  /** Makes this request the one that acts, or else waits for the one that does. After `first`, call `complete()` or `cancel()`. */
  async claim(key: string): Promise<Claim> {
    const deadline = Date.now() + MAX_WAIT_MS
    let hasWaited = false
    for (let attempt = 0; Date.now() < deadline; attempt++) {
      const until = String(Date.now() + LEASE_MS)
      const endsAt = Date.now() + Math.max(this.#maxAge, LEASE_MS)
      if (this.#start(await this.#claims.take(key, { until }, endsAt))) return { kind: 'first' }
      const fields = await this.#records.read(key)
      if (fields?.answer !== undefined) {
        const answer = this.#keys.openJson<Answer>(fields.answer, key)
        if (answer === undefined) return { kind: 'maybeSent' }
        if (answer.isFinal || hasWaited)
          return { kind: 'answered', answer, body: this.#keys.open(fields.body, `${key} body`) }
        const claim = await this.#claims.takeSpare(key, { until, answer: null, body: null }, endsAt)
        if (this.#start(claim)) return { kind: 'first' }
      }
      if (Number(fields?.until) < Date.now() && !this.#running.has(key)) return { kind: 'maybeSent' }
      hasWaited = true
      await pause(attempt)
    }
    return { kind: 'stillSending' }
  }

  /** Waits for the answer of a post that is running, or has run. There is none if the post was refused. */
  async findAnswer(key: string): Promise<Answer | undefined> {
    const deadline = Date.now() + MAX_WAIT_MS
    for (let attempt = 0; Date.now() < deadline; attempt++) {
      const fields = await this.#records.read(key)
      if (!(Number(fields?.until) > Date.now())) return this.#keys.openJson<Answer>(fields?.answer, key)
      await pause(attempt)
    }
    return undefined
  }

  #start(claim: HeldClaim | undefined): boolean {
    if (claim === undefined) return false
    this.#running.set(claim.key, claim)
    // An earlier answer of this key must not take the new receipt along when it is dropped.
    this.#answers.remove(claim.key)
    this.#bodies.remove(claim.key)
    return true
  }

  async complete(key: string, answer: Answer, body: Buffer | undefined): Promise<void> {
    const sealed = this.#keys.seal(JSON.stringify(answer), key)
    const sealedBody = body?.length ? this.#keys.seal(body, `${key} body`) : null
    const endsAt = Date.now() + (answer.isFinal ? this.#maxAge : BRIEFLY_MS)
    const claim = this.#running.get(key)
    try {
      await this.#records.write(
        key,
        { answer: sealed, body: sealedBody, until: null, by: null },
        endsAt,
        !answer.isFinal,
      )
    } finally {
      if (this.#running.get(key) === claim) this.#running.delete(key)
    }
    for (const old of this.#answers.add(key, sealed.length + OVERHEAD, endsAt)) await this.#records.delete(old)
    for (const old of sealedBody ? this.#bodies.add(key, sealedBody.length, endsAt) : [])
      await this.#records.update(old, { body: null })
  }

  /** A visitor who goes back to send 2, then 3, and then 2 again, means the last of these too. So only the latest receipt stays. */
  async replaceEarlier(rendering: string, key: string): Promise<void> {
    const endsAt = Date.now() + this.#maxAge
    if (!(await this.#records.claim(rendering, { last: key }, endsAt))) {
      const last = (await this.#records.read(rendering))?.last
      if (last !== undefined && last !== key && !this.#running.has(last)) await this.#records.delete(last)
      await this.#records.write(rendering, { last: key }, endsAt)
    }
    for (const old of this.#answers.add(rendering, OVERHEAD, endsAt)) await this.#records.delete(old)
  }

  async keepSeen(key: string, seen: string): Promise<void> {
    const endsAt = Date.now() + this.#maxAge
    const sealed = this.#keys.seal(seen, key)
    await this.#records.write(key, { seen: sealed }, endsAt)
    for (const old of this.#answers.add(key, sealed.length + OVERHEAD, endsAt)) await this.#records.delete(old)
  }

  async findSeen(key: string): Promise<string | undefined> {
    return this.#keys.open((await this.#records.read(key))?.seen, key)?.toString()
  }

  /** A post that was refused or has failed does not count. */
  async cancel(key: string): Promise<void> {
    const claim = this.#running.get(key)
    this.#running.delete(key)
    if (claim) await this.#claims.release(claim)
  }

  renew(): Promise<unknown> {
    const until = Date.now() + LEASE_MS
    // A short `maxAge` must not end the receipt of an action that is still running.
    const endsAt = this.#maxAge < LEASE_MS ? until : undefined
    return Promise.all(
      Array.from(this.#running.keys(), (key) => this.#records.update(key, { until: String(until) }, endsAt)),
    )
  }

  forgetExpired(): void {
    this.#answers.forgetExpired()
    this.#bodies.forgetExpired()
  }
}
