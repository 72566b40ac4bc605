/** How many characters the unfinished parts of a page may hold, before the others wait for those to finish. */
const MAX_HELD = 256 * 1024
/** A part that holds less than this is not counted. */
const SMALL = 1024
/** This many parts may always hold output, so that one slow part does not keep the rest waiting. */
const MIN_HOLDERS = 4

export interface TurnTaker {
  readonly isWaiting: boolean
  /** Runs the part until it has to wait. Returns true if it may go on in promise jobs, and so print more in this turn. */
  takeTurn(): boolean
}

/**
 * Decides when the parts of one page run. They wait for their data side by side, but print one at a time and only while
 * the reader keeps up, so that there is little output that has not been sent.
 */
export class Turns {
  readonly #others = new Line()
  /** The waiting parts that hold output. They go first, because finishing frees it. */
  readonly #holders = new Line()
  readonly #held = new Map<TurnTaker, number>()
  #totalHeld = 0
  #running: TurnTaker | undefined
  #isOpen = false
  #isEnded = false

  /** Whether `part` may print without waiting. */
  isTurnOf(part: TurnTaker): boolean {
    return this.#running === part
  }

  /** Gives `part` a turn, now or later. */
  request(part: TurnTaker): void {
    ;(this.#held.has(part) ? this.#holders : this.#others).add(part)
    this.#runNext()
  }

  hold(part: TurnTaker, length: number): void {
    const before = this.#held.get(part) ?? 0
    if (length < SMALL || length <= before) return
    this.#held.set(part, length)
    this.#totalHeld += length - before
    if (before === 0 && part.isWaiting) this.request(part)
  }

  /** Call it when the output of `part` has been sent or thrown away. */
  release(part: TurnTaker): void {
    this.#totalHeld -= this.#held.get(part) ?? 0
    this.#held.delete(part)
    this.#runNext()
  }

  /** Says whether the reader wants more. */
  setOpen(isOpen: boolean): void {
    this.#isOpen = isOpen
    this.#runNext()
  }

  /** Lets all parts go on without a reader, so that a template that has started also gets to its `finally`. */
  end(): void {
    this.#isEnded = true
    this.#runNext()
  }

  #runNext(): void {
    while (this.#running === undefined && (this.#isOpen || this.#isEnded)) {
      const isFull = this.#totalHeld > MAX_HELD && this.#held.size >= MIN_HOLDERS && !this.#isEnded
      this.#running = this.#holders.next() ?? (isFull ? undefined : this.#others.next())
      if (this.#running === undefined) return
      if (this.#running.takeTurn()) setImmediate(() => this.#endTurn())
      else this.#running = undefined
    }
  }

  #endTurn(): void {
    this.#running = undefined
    this.#runNext()
  }
}

/** A queue. `shift()` would take linear time on a long array. */
class Line {
  #arriving: TurnTaker[] = []
  #leaving: TurnTaker[] = []

  add(part: TurnTaker): void {
    this.#arriving.push(part)
  }

  /** Skips the parts that have had their turn through the other queue. */
  next(): TurnTaker | undefined {
    for (;;) {
      if (this.#leaving.length === 0) [this.#leaving, this.#arriving] = [this.#arriving.reverse(), this.#leaving]
      const part = this.#leaving.pop()
      if (part === undefined || part.isWaiting) return part
    }
  }
}
