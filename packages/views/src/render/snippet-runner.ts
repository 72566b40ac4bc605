import type { Markup } from '@pagewright/core'
import { AsyncError } from '../errors.ts'
import { isThenableObject } from '../promises/pending.ts'
import { createUnclosedError } from './blocks.ts'
import { FragmentTracker } from './fragment-tracker.ts'
import { copyOutlet, type Outlet } from './outlet.ts'
import type { Html } from './output.ts'
import type { Frame, SnippetResult } from './runtime.ts'
import { safe } from './safe.ts'
import { StringOutput } from './string-output.ts'
import { TextOutput } from './text-output.ts'

const NOT_AWAITED =
  'A snippet ended before an async function that prints in it. Make the snippet async, and await that function.'

type Host = Frame & Outlet & { resume<T>(value?: T): T | undefined }

/** Runs the snippets of one frame, and switches that frame between their outlets and its own. */
export class SnippetRunner {
  /** Each function of the template reads this as it starts, and so prints where its caller does. */
  current: Outlet
  readonly #own: Outlet
  readonly #frame: Host
  readonly #tracker: FragmentTracker

  constructor(frame: Host) {
    this.#frame = frame
    this.#own = copyOutlet({ printers: 0 }, frame)
    this.current = this.#own
    // The names are tied to the render in which they are created.
    void frame.names
    frame.render.tracker ??= new FragmentTracker()
    this.#tracker = frame.render.tracker
  }

  enter(outlet: Outlet): void {
    if (outlet === this.current) return
    copyOutlet(this.current, this.#frame)
    copyOutlet(this.#frame, outlet)
    this.current = outlet
  }

  /** Compiled code calls this after an `await`, in place of the frame's `resume`. */
  resume<T>(outlet: Outlet, value?: T): T | undefined {
    this.enter(outlet)
    return this.#frame.resume(value)
  }

  call(fn: (...args: unknown[]) => unknown, args: unknown[]): SnippetResult {
    const frame = this.#frame
    const before = this.current
    const caller = this.#tracker.running
    const outlet = this.#createOutlet((caller ?? frame) as Host)
    this.enter(outlet)
    frame.resume()
    try {
      const result = fn(...args)
      const html = isThenableObject(result) ? this.#finishLater(outlet, result) : this.#finish(result)
      return typeof html === 'string' ? toMarkup(html) : outlet.render.track(html.then(toMarkup))
    } catch (error) {
      throw frame.locate(error)
    } finally {
      this.enter(before)
      this.#tracker.running = caller
    }
  }

  #createOutlet({ render, depth: callerDepth, isInFragment }: Host): Outlet {
    const frame = this.#frame
    const depth = Math.max(callerDepth, frame.depth) + 1
    render.checkDepth(frame.template, depth)
    const output = render.escapeText === undefined ? new StringOutput(frame) : new TextOutput(frame, render.escapeText)
    return { render, output, depth, blocks: undefined, line: frame.line, isInFragment, isFinished: false, printers: 0 }
  }

  async #finishLater(outlet: Outlet, result: PromiseLike<unknown>): Promise<string> {
    try {
      const value = await result
      this.enter(outlet)
      return this.#finish(value)
    } catch (error) {
      this.enter(outlet)
      throw this.#frame.locate(error)
    } finally {
      this.enter(this.#own)
    }
  }

  /** A function without markup, such as `(row) => row.name`, gives what it returns. */
  #finish(returned: unknown): Html {
    const frame = this.#frame
    const block = frame.blocks?.at(-1)
    if (block) throw frame.locate(createUnclosedError(block), block.line)
    if (this.current.printers) throw new AsyncError(NOT_AWAITED)
    const output = frame.output as StringOutput
    if (returned !== undefined && output.length === 0 && !output.isWaiting) output.escapedAny(returned)
    frame.isFinished = true
    return output.take()
  }
}

/** An empty result is falsy, as an empty section is. */
function toMarkup(html: string): Markup | '' {
  return html === '' ? html : safe(html)
}
