import type { StreamedPart } from '../render/streamed-part.ts'
import type { Part } from './part.ts'
import type { Turns, TurnTaker } from './turns.ts'

/** A part that is being streamed. It starts, and goes on after each `await`, only in its turns. */
export class PacedPart implements StreamedPart, TurnTaker {
  readonly state = new Map<unknown, unknown>()
  readonly #part: Part
  readonly #turns: Turns
  #steps: (() => boolean)[] = []
  #isFinished = false

  constructor(part: Part, turns: Turns) {
    this.#part = part
    this.#turns = turns
  }

  get isWaiting(): boolean {
    return this.#steps.length > 0
  }

  /** Runs `step` in the next turn. The step returns true if the part goes on in promise jobs. */
  inTurn(step: () => boolean): void {
    if (this.#steps.push(step) > 1) return
    // Waiting for the reader is not the part's fault.
    this.#part.timeLimit.pause()
    this.#turns.request(this)
  }

  takeTurn(): boolean {
    const steps = this.#steps
    this.#steps = []
    this.#part.timeLimit.resume()
    return steps.map((step) => step()).includes(true)
  }

  async pace<T>(value: T): Promise<Awaited<T>> {
    try {
      return await value
    } finally {
      if (!this.#isFinished && !this.#turns.isTurnOf(this)) await this.#waitForTurn()
    }
  }

  hold(length: number): void {
    if (!this.#isFinished) this.#turns.hold(this, length)
  }

  finish(): void {
    this.#isFinished = true
    this.#turns.release(this)
  }

  #waitForTurn(): Promise<void> {
    return new Promise((resolve) =>
      this.inTurn(() => {
        resolve()
        return true
      }),
    )
  }
}
