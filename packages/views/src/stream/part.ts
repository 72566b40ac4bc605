import {
  abortWhenClosed,
  describeThrown,
  escapeHtml,
  isAborted,
  isMarkup,
  isResponse,
  type NodeResponse,
} from '@pagewright/core'
import { HelperError, TimeoutError, toRenderError } from '../errors.ts'
import { isThenableObject, markHandled } from '../promises/pending.ts'
import { type Log, markObserved } from '../promises/rejections.ts'
import type { Html } from '../render/output.ts'
import type { Frame, Render, Template } from '../render/runtime.ts'
import type { StreamedPart } from '../render/streamed-part.ts'
import { forbidCaching, type HeaderHolder } from './forbid-caching.ts'
import { TimeLimit } from './time-limit.ts'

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
  readonly timeLimit: TimeLimit
  readonly #render: Render
  readonly #depth: number
  readonly #template: Template
  readonly #options: PartOptions
  readonly #isInFragment: boolean
  readonly #data: object | undefined | Promise<object | undefined>

  constructor(frame: Frame, template: Template, data: object | undefined, options: PartOptions) {
    this.#render = frame.render
    this.#depth = frame.depth
    this.#template = template
    this.#options = options
    this.#isInFragment = frame.isInFragment
    // A response holds the process open by itself, and one that was cut off should not.
    this.timeLimit = new TimeLimit(options.timeout, !options.response, () => this.#timeOut())
    const awaited = awaitValues(data)
    this.#data = awaited instanceof Promise ? markHandled(awaited) : awaited
  }

  /** The data, with its promises awaited. */
  load(): object | undefined | Promise<object | undefined> {
    return this.#data instanceof Promise ? this.timeLimit.race(this.#data) : this.#data
  }

  render(data: object | undefined, streamed?: StreamedPart): Html {
    const html = this.#render.renderApart(this.#template, data, this.#depth + 1, this.#isInFragment, streamed)
    return typeof html === 'string' ? html : this.timeLimit.race(html)
  }

  /** Logs a failure, and returns what is shown instead. */
  fail(given: unknown): string {
    const thrown = isResponse(given) ? createTooLateError() : given
    const { error, response } = this.#options
    markObserved(given)
    if (response) forbidCaching(response, this.#render.http?.reply as HeaderHolder | undefined)
    // What a visitor's leaving has aborted is no failure.
    if (!response || !isAborted(response))
      this.#log.error({ err: toRenderError(thrown) }, `The deferred ${this.#template.file} failed.`)
    const detail = process.env.NODE_ENV === 'production' ? '' : ` ${escapeHtml(describeThrown(thrown))}`
    return isMarkup(error) ? String(error) : `<span class="deferred-error">${escapeHtml(String(error))}${detail}</span>`
  }

  get #log(): Log {
    const { http, settings } = this.#render
    return http?.request.log ?? settings.log
  }

  #timeOut(): Error {
    const { timeout, response } = this.#options
    // The other parts share the signal, so the work for this one is stopped only when they have been sent.
    if (response) abortWhenClosed(response, this.#log)
    return new TimeoutError(this.#template.file, timeout)
  }
}

/** The error for code that answers the request while its page is being streamed. */
export function createTooLateError(): Error {
  return new HelperError('defer', TOO_LATE)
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
