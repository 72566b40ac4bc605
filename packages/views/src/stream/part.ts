import {
  describeThrown,
  escapeHtml,
  getAbortController,
  isAborted,
  isMarkup,
  isResponse,
  type NodeResponse,
} from '@pagewright/core'
import { HelperError, TimeoutError, toRenderError } from '../errors.ts'
import { isThenableObject, markHandled } from '../promises/pending.ts'
import { markObserved } from '../promises/rejections.ts'
import type { Frame } from '../render/frame.ts'
import type { Html, Template } from '../render/template.ts'

const TOO_LATE = 'cannot redirect or answer from a part, because the status is settled by then. Do that in load().'

export interface PartOptions {
  /** How many milliseconds the data and the template may take together. */
  readonly timeout: number
  /** What is shown if the part fails: text or markup. */
  readonly error: unknown
  readonly response: NodeResponse | undefined
}

/** One call of `defer()`. */
export class Part {
  readonly #frame: Frame
  readonly #template: Template
  readonly #options: PartOptions
  readonly #isInFragment: boolean
  readonly #data: object | undefined | Promise<object | undefined>
  #timeLeft: number

  constructor(frame: Frame, template: Template, data: object | undefined, options: PartOptions) {
    this.#frame = frame
    this.#template = template
    this.#options = options
    this.#isInFragment = frame.isInFragment
    this.#timeLeft = options.timeout
    const awaited = awaitValues(data)
    this.#data = awaited instanceof Promise ? markHandled(awaited) : awaited
  }

  /** The data, with its promises awaited. */
  load(): object | undefined | Promise<object | undefined> {
    return this.#data instanceof Promise ? this.#limit(this.#data) : this.#data
  }

  render(data: object | undefined): Html {
    const { render, depth } = this.#frame
    const html = render.renderApart(this.#template, data, depth + 1, this.#isInFragment)
    return typeof html === 'string' ? html : this.#limit(html)
  }

  /** Logs a failure, and returns what is shown instead. */
  fail(given: unknown): string {
    const thrown = isResponse(given) ? new HelperError('defer', TOO_LATE) : given
    const { error, response } = this.#options
    const { http, settings } = this.#frame.render
    markObserved(given)
    // What a visitor's leaving has aborted is no failure.
    if (!response || !isAborted(response))
      (http?.request.log ?? settings.log).error(
        { err: toRenderError(thrown) },
        `The deferred ${this.#template.file} failed.`,
      )
    const detail = process.env.NODE_ENV === 'production' ? '' : ` ${escapeHtml(describeThrown(thrown))}`
    return isMarkup(error) ? String(error) : `<span class="deferred-error">${escapeHtml(String(error))}${detail}</span>`
  }

  #limit<T>(promise: Promise<T>): Promise<T> {
    const start = performance.now()
    const { timeout, response } = this.#options
    return new Promise<T>((resolve, reject) => {
      const timer = setTimeout(() => {
        // The other parts share the signal, so the work for this one is stopped only when they have been sent.
        response?.once('close', () => getAbortController(response).abort())
        reject(new TimeoutError(this.#template.file, timeout))
      }, this.#timeLeft)
      // A response holds the process open by itself, and one that was cut off should not.
      if (response) timer.unref()
      promise.then(resolve, reject).finally(() => {
        clearTimeout(timer)
        this.#timeLeft = Math.max(0, this.#timeLeft - (performance.now() - start))
      })
    })
  }
}

/** Awaits the data if it is a promise, and then each of its values. */
function awaitValues(data: object | undefined): object | undefined | Promise<object | undefined> {
  if (data instanceof Promise) return observe(data).then(awaitValues)
  const entries = Object.entries(data ?? {})
  if (!entries.some(([, value]) => isThenableObject(value))) return data
  const values = Promise.all(entries.map(([, value]) => observe(value)))
  return values.then((settled) => Object.fromEntries(entries.map(([key], index) => [key, settled[index]])))
}

function observe<T>(value: T): T {
  if (value instanceof Promise) markObserved(value)
  return value
}
