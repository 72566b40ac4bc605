import { describeThrown } from '@pagewright/core'
import { locate } from '@pagewright/templates'
import { BlockError, RenderError } from '../errors.ts'
import { isThenableObject, type Pending } from '../promises/pending.ts'
import { markObserved } from '../promises/rejections.ts'
import { type Block, createUnclosedError, formatBlock } from './blocks.ts'
import { ByteOutput } from './byte-output.ts'
import { createFreeName, type FreeName, MISSING } from './free-name.ts'
import { hasHttpStatus } from './http-status.ts'
import { IncludeSite } from './include-site.ts'
import { Names } from './names.ts'
import type { FrameRender } from './outlet.ts'
import { type Html, toText } from './output.ts'
import { restoreNames } from './restore-names.ts'
import type { Frame, Template } from './runtime.ts'
import { findBodyBytes, type Scope } from './scope.ts'
import { SnippetRunner } from './snippet-runner.ts'
import { StringOutput } from './string-output.ts'
import { TextOutput } from './text-output.ts'

type Callback = (...args: unknown[]) => unknown

/**
 * A `Frame`, with the methods that compiled code calls. There is one for each include, so its fields are `declare`d: an
 * ordinary field starts as undefined, after which V8 checks its type at each read. `ByteOutput` and `Scope` do the same.
 */
export class TemplateRun implements Frame {
  line: number | undefined
  declare render: FrameRender
  declare readonly template: Template
  declare depth: number
  declare output: StringOutput | ByteOutput
  declare scope: Scope
  declare isInFragment: boolean
  isFinished = false
  blocks: Block[] | undefined
  #names: Names | undefined
  #snippets: SnippetRunner | undefined

  /** With `start`, the template writes bytes from that position of the render's scratch buffer, if it can. */
  constructor(
    render: FrameRender,
    template: Template,
    scope: Scope,
    depth: number,
    isInFragment: boolean,
    start?: number,
  ) {
    this.render = render
    this.template = template
    this.depth = depth
    const { scratch } = render
    if (start !== undefined && scratch !== undefined && template.writesBytes)
      this.output = new ByteOutput(this, scratch, start)
    else
      this.output = render.escapeText === undefined ? new StringOutput(this) : new TextOutput(this, render.escapeText)
    this.scope = scope
    this.isInFragment = isInFragment
  }

  /** Created on first use, because a partial that only reads its own data never needs it. */
  get names(): Names {
    this.#names ??= new Names(this)
    return this.#names
  }

  get snippets(): SnippetRunner {
    this.#snippets ??= new SnippetRunner(this)
    return this.#snippets
  }

  run(): Html | ByteOutput {
    try {
      const { run } = this.template
      const result = run(this)
      if (this.isFinished && (typeof result === 'string' || result === this.output))
        return result as string | ByteOutput
      this.#abandon()
      // A template may also `return` something of its own, which in ejs replaces its output.
      if (!isThenableObject(result)) return toText(result)
      return Promise.resolve(result).then(toText, (error) => Promise.reject(this.locate(error)))
    } catch (error) {
      this.#abandon()
      throw this.locate(error)
    }
  }

  /** A function of the template may still print later, when the scratch buffer belongs to another page. */
  #abandon(): void {
    if (this.output instanceof ByteOutput) this.output.pause()
  }

  include(name: string, data?: object, site = new IncludeSite()): string | Pending<string> {
    const template = site.find(this.render.finder, name, this.template.file)
    const html = this.render.run(template, this.#inherit(data, site), this.depth + 1, this.isInFragment)
    return typeof html === 'string' ? html : this.render.track(html)
  }

  /** Compiled code calls this for `include(…)`, with what the data has of that name, which would take its place. */
  includeAt(site: IncludeSite, inData: unknown, ...args: [name: string, data?: object]): unknown {
    if (inData === MISSING) return this.include(args[0], args[1], site)
    const include = this.names.callee(createFreeName(this.render.settings, 'include'), this.line ?? 1, inData)
    return (include as Callback)(...args)
  }

  /** `<%- include(…) %>` in a template that writes bytes. */
  printInclude(site: IncludeSite, inData: unknown, name: string, data?: object): void {
    const { output, render } = this
    if (output.limit === -1 || inData !== MISSING) {
      output.raw(this.includeAt(site, inData, ...((data === undefined ? [name] : [name, data]) as [string])))
      return
    }
    this.#printTemplate(site.find(render.finder, name, this.template.file), this.#inherit(data, site))
  }

  /** Whether a call of this name means the built-in helper, in a page that prints its markup as it is. */
  isBuiltIn({ helper, global }: FreeName, inData: unknown): boolean {
    const { globals, escapeText } = this.render
    return inData === MISSING && helper?.isCustom === false && (globals ?? escapeText ?? global()) === undefined
  }

  /** A tag that only prints `partial(…)`. */
  printPartial(site: IncludeSite, name: string, data?: object): void {
    const { render } = this
    this.#printTemplate(site.find(render.finder, name, this.template.file), render.shared.with(data, render, site.copy))
  }

  #printTemplate(template: Template, scope: Scope): void {
    const { output, render } = this
    if (output.limit === -1) {
      const html = render.run(template, scope, this.depth + 1, this.isInFragment)
      output.raw(typeof html === 'string' ? html : render.track(html))
      return
    }
    const bytes = output as ByteOutput
    bytes.pause()
    const html = render.runAt(bytes.at, template, scope, this.depth + 1)
    bytes.endInclude(html instanceof Promise ? render.track(html) : html)
  }

  /** `<%- body %>` in such a template. Returns false unless both it and the page are bytes. */
  printBody(): boolean {
    const page = findBodyBytes(this.scope)
    if (!(page instanceof ByteOutput && this.output instanceof ByteOutput)) return false
    this.output.copy(page)
    return true
  }

  #inherit(data: object | undefined, site: IncludeSite): Scope {
    return (this.#names?.inherited ?? this.scope).with(data, this.render, site.copy)
  }

  open(helper: string, name: string, close: Block['close']): Block {
    const { line } = this
    if (line === undefined)
      throw new BlockError(`${formatBlock({ helper, name })} can capture markup only in an EJS template.`)
    this.blocks ??= []
    const block = { helper, name, line, endCapture: this.output.capture(), close, slots: undefined }
    this.blocks.push(block)
    return block
  }

  stop(): void {
    const block = this.blocks?.pop()
    if (block === undefined) {
      throw new BlockError(
        'stop() has no start(), push(), component(), slot() or fragment() before it in this template or snippet.',
      )
    }
    block.endCapture(block.close)
  }

  /** Compiled code calls this last, to get the output. */
  finish(): Html | ByteOutput {
    const block = this.blocks?.at(-1)
    if (block) throw this.locate(createUnclosedError(block), block.line)
    this.isFinished = true
    return this.output.finish()
  }

  /** A function declared in the template returns through this method, which restores the caller's line. */
  leave<T>(callerLine: number, value: T): T {
    this.line = callerLine
    return value
  }

  observe<T>(value: T): T | Promise<Awaited<T>> {
    if (value instanceof Promise) markObserved(value)
    const { streamed } = this.render
    if (streamed === undefined) return value
    streamed.hold((this.output as StringOutput).length)
    return streamed.pace(value)
  }

  /** Wraps a callback of `forEach` or `map`, which may return a promise that nothing awaits. */
  watchCalls(callback: unknown): unknown {
    if (typeof callback !== 'function') return callback
    const { render } = this
    return function (this: unknown, ...args: unknown[]) {
      return render.watch(callback.apply(this, args))
    }
  }

  /** Compiled code calls this after an `await`, because other templates may have run in the meantime. */
  resume<T>(value?: T): T | undefined {
    const { tracker } = this.render
    if (tracker !== undefined) tracker.running = this
    return value
  }

  /** Runs a `forEach` whose callback awaits. It first records the calls, and then awaits them one at a time. */
  async inOrder(loop: (queue: (callback: Callback) => Callback) => Promise<unknown>): Promise<void> {
    const calls: (() => unknown)[] = []
    const outlet = this.#snippets?.current
    await loop(
      (callback) =>
        function (this: unknown, ...args) {
          calls.push(() => callback.apply(this, args))
        },
    )
    for (const call of calls) {
      if (outlet) this.#snippets?.resume(outlet)
      await call()
    }
  }

  locate(thrown: unknown, line = this.line): unknown {
    markObserved(thrown)
    const error = thrown as Partial<Error> & { code?: unknown }
    if (typeof error?.code === 'string' && error.code.startsWith('PW_VIEW_')) {
      return 'file' in error ? error : locate(error as Error, this.template, line)
    }
    if (hasHttpStatus(error)) return thrown
    const reason = restoreNames(describeThrown(thrown))
    return locate(new RenderError(reason, { cause: thrown }), this.template, line)
  }
}
