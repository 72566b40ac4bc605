import { MARKUP } from '@pagewright/core'
import { BlockError, HelperError, quote } from '../errors.ts'
import type { Frame } from '../render/runtime.ts'

export type Position = 'append' | 'prepend' | 'set'

/** A helper object that collects content during a render, and outputs it when the object is printed. */
export abstract class Collector {
  /** The templates that have asked for this object. The last that is still running is the one that is using it. */
  #frames: Frame[] = []
  /** At this length the finished templates are dropped. It grows with the list, because thousands may wait at once. */
  #tidyAt = 8
  /** The templates with a capture that has not ended. */
  readonly #capturing: Frame[] = []

  get [MARKUP](): true {
    return true
  }

  abstract toString(): string

  toHTML(): string {
    return this.toString()
  }

  /** @internal */
  usedBy(frame: Frame): this {
    if (this.#frames.at(-1) === frame) return this
    if (this.#frames.length >= this.#tidyAt) {
      this.#frames = this.#frames.filter(isRunning)
      this.#tidyAt = 8 + 2 * this.#frames.length
    }
    this.#frames.push(frame)
    return this
  }

  /** Ends what `captureStart()` began. */
  captureEnd(): void {
    const frame = this.#frames.findLast(isRunning)
    const index = frame ? this.#capturing.lastIndexOf(frame) : -1
    if (index === -1) throw new BlockError('captureEnd() has no captureStart() before it in this template.')
    this.#capturing.splice(index, 1)
    frame?.stop()
  }

  /** Passes what the template prints until `captureEnd()` to `add`. */
  protected capture(given: string, positions: readonly Position[], add: (position: Position, html: string) => void) {
    const position = positions.find((each) => each === String(given).toLowerCase())
    if (position === undefined)
      throw new HelperError('captureStart', `takes one of ${positions.join(', ')}, but got ${quote(given)}.`)
    const frame = this.#frames.findLast(isRunning)
    if (frame === undefined) throw new BlockError('captureStart() was called after its template had ended.')
    frame.open('captureStart', position, (html) => {
      if (typeof html === 'string') add(position, html)
      else frame.render.track(html.then((text) => add(position, text)))
    })
    this.#capturing.push(frame)
  }
}

function isRunning(frame: Frame): boolean {
  return !frame.isFinished
}
