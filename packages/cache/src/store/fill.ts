import type { Entry } from './memory.ts'

/**
 * A render that is under way. It may learn a tag only late, from a partial, so it notes every invalidation since its
 * start. Invalidations are numbered in their order.
 */
export class Fill {
  readonly startedAt = Date.now()
  readonly tags = new Set<string>()
  /** When the first of its partials runs out. */
  freshUntil = Number.POSITIVE_INFINITY
  /** The number of the first invalidation that it may have missed. */
  outdatedBy = Number.POSITIVE_INFINITY
  /** Whether it may be stored, as far as its parts are concerned. */
  mayBeKept = true
  readonly #invalidated = new Map<string, number>()

  get isOutdated(): boolean {
    return this.outdatedBy !== Number.POSITIVE_INFINITY
  }

  addTags(tags: readonly string[]): void {
    for (const tag of tags) {
      this.tags.add(tag)
      this.outdate(this.#invalidated.get(tag))
    }
  }

  /** A page lasts no longer than a partial in it, and goes when the partial does. */
  include({ tags, freshUntil }: Entry): void {
    this.addTags(tags)
    this.freshUntil = Math.min(this.freshUntil, freshUntil)
  }

  noteInvalidation(tag: string, number: number): void {
    if (!this.#invalidated.has(tag)) this.#invalidated.set(tag, number)
    if (this.tags.has(tag)) this.outdate(number)
  }

  outdate(number: number | undefined): void {
    if (number !== undefined && number < this.outdatedBy) this.outdatedBy = number
  }
}
