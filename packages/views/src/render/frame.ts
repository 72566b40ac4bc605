import { describeThrown } from '@pagewright/core'
import { BlockError, quote, RenderError } from '../errors.ts'
import { isThenableObject, type Pending } from '../promises/pending.ts'
import { markObserved } from '../promises/rejections.ts'
import { locate } from '../source/location.ts'
import { type FreeName, MISSING } from './free-name.ts'
import { hasHttpStatus } from './http-status.ts'
import { IncludeSite } from './include-site.ts'
import { Names } from './names.ts'
import { Output, toText } from './output.ts'
import type { Render } from './render.ts'
import { restoreNames } from './restore-names.ts'
import type { Scope } from './scope.ts'
import type { Html, Template } from './template.ts'

/** A `start()`, `push()`, `component()` or `fragment()` that waits for its `stop()`. */
interface Block {
  readonly helper: string
  readonly name: string
  readonly line: number | undefined
  readonly printedBefore: Html
  /** Takes the enclosed markup, and returns what to print in its place. */
  close(html: Html): unknown
}

type Callback = (...args: unknown[]) => unknown

/** One run of one template. */
export class Frame {
  /** The line that is running. Compiled EJS keeps it current. */
  line: number | undefined
  readonly render: Render
  readonly template: Template
  /** How many templates are around this one. */
  readonly depth: number
  readonly output: Output
  /** The data that its code sees. Once `locals` exists, that is all there is. */
  scope: Scope
  /** Whether its code is now inside the fragment that was asked for. */
  isInFragment: boolean
  #names: Names | undefined
  #blocks: Block[] | undefined

  constructor(render: Render, template: Template, scope: Scope, depth: number, isInFragment: boolean) {
    this.render = render
    this.template = template
    this.depth = depth
    this.output = new Output(this)
    this.scope = scope
    this.isInFragment = isInFragment
  }

  /** Made on first use: a partial that reads only what it was passed never needs it. */
  get names(): Names {
    this.#names ??= new Names(this)
    return this.#names
  }

  run(): Html {
    try {
      const { run } = this.template
      const result = run(this)
      if (typeof result === 'string') return result
      // A template may also `return` something of its own, which in ejs replaces its output.
      if (!isThenableObject(result)) return toText(result)
      return Promise.resolve(result).then(toText, (error) => Promise.reject(this.locate(error)))
    } catch (error) {
      throw this.locate(error)
    }
  }

  include(name: string, data?: object, site = new IncludeSite()): string | Pending<string> {
    const template = site.find(this.render.finder, name, this.template.file)
    const scope = (this.#names?.inherited ?? this.scope).with(data, this.render, site.copy)
    const html = this.render.run(template, scope, this.depth + 1, this.isInFragment)
    return typeof html === 'string' ? html : this.render.track(html)
  }

  /** `include(…)` in compiled code, which goes without a lookup unless data has that name. */
  includeAt(site: IncludeSite, include: FreeName, ...args: [name: string, data?: object]): unknown {
    if (include.inData(this.scope) === MISSING) return this.include(args[0], args[1], site)
    return (this.names.callee(include, this.line ?? 1) as Callback)(...args)
  }

  /** Starts to capture what is printed. */
  open(helper: string, name: string, close: Block['close']): void {
    const { line } = this
    if (line === undefined)
      throw new BlockError(`${formatBlock({ helper, name })} can capture markup only in an EJS template.`)
    this.#blocks ??= []
    this.#blocks.push({ helper, name, line, printedBefore: this.output.take(), close })
  }

  stop(): void {
    const block = this.#blocks?.pop()
    if (block === undefined) {
      throw new BlockError('stop() has no start(), push(), component() or fragment() before it in this template.')
    }
    const html = this.output.take()
    this.output.raw(block.printedBefore)
    this.output.raw(block.close(html))
  }

  /** Compiled code ends with this. */
  finish(): Html {
    const block = this.#blocks?.at(-1)
    if (block) throw this.locate(new BlockError(`${formatBlock(block)} is never closed. Add <% stop() %>.`), block.line)
    return this.output.take()
  }

  /** A function of the template returns through this. */
  leave<T>(callerLine: number, value: T): T {
    this.line = callerLine
    return value
  }

  /** Compiled code awaits through this. From here on, a failure of the promise is the template's to handle. */
  observe<T>(value: T): T {
    if (value instanceof Promise) markObserved(value)
    return value
  }

  /** A callback of `forEach` or `map` may give a promise that nothing awaits. */
  watchCalls(callback: unknown): unknown {
    if (typeof callback !== 'function') return callback
    const { render } = this
    return function (this: unknown, ...args: unknown[]) {
      return render.watch(callback.apply(this, args))
    }
  }

  /** Compiled code goes on through this after it has waited, as other templates may have run meanwhile. */
  resume<T>(value?: T): T | undefined {
    const tracker = this.render.http?.tracker
    if (tracker !== undefined) tracker.running = this
    return value
  }

  /** Runs a `forEach` whose callback awaits: first notes the calls, then makes them one after another. */
  async inOrder(loop: (queue: (callback: Callback) => Callback) => Promise<unknown>): Promise<void> {
    const calls: (() => unknown)[] = []
    await loop(
      (callback) =>
        function (this: unknown, ...args) {
          calls.push(() => callback.apply(this, args))
        },
    )
    for (const call of calls) await call()
  }

  /** Gives an error this template's file and line, unless it has them or is meant for HTTP. */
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

function formatBlock({ helper, name }: Pick<Block, 'helper' | 'name'>): string {
  return `${helper}(${quote(name)})`
}
