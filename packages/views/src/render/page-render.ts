import type { Readable } from 'node:stream'
import { findHostOptions, findPromises, moveOffHeap, type StreamTarget, type TextFormat } from '@pagewright/core'
import { hasWebAssembly } from '../bytes/fill-slots.ts'
import { Scratch } from '../bytes/scratch.ts'
import { FragmentError, quote, RecursionError } from '../errors.ts'
import { Pending, refusePromise } from '../promises/pending.ts'
import { logIfUnobserved } from '../promises/rejections.ts'
import { ByteOutput } from './byte-output.ts'
import type { FragmentTracker } from './fragment-tracker.ts'
import { LateText } from './late-text.ts'
import { inLayouts, type LayoutRender } from './layouts.ts'
import { renderModel, watchModels } from './model-tree.ts'
import type { FrameRender } from './outlet.ts'
import { type Escape, type Html, joinHtml, type TextEscape } from './output.ts'
import type { HttpContext, Nonce, RenderOptions } from './render-options.ts'
import { type LayoutChoice, MAX_DEPTH, type RenderSettings, type Template, type TemplateFinder } from './runtime.ts'
import { copyData, type Data, emptyData, Scope } from './scope.ts'
import type { StreamedPart } from './streamed-part.ts'
import { TemplateRun } from './template-run.ts'
import type { ViewModel } from './view-model.ts'

/** Async includes run concurrently, so endless recursion would exhaust memory long before it reached MAX_DEPTH. */
const MAX_WAITING = 50_000

export class PageRender implements LayoutRender, FrameRender {
  readonly settings: RenderSettings
  readonly finder: TemplateFinder
  readonly options: RenderOptions
  readonly http: HttpContext | undefined
  readonly escaping: TextFormat['escaping'] | 'html'
  readonly escapeText: TextEscape | undefined
  readonly callees: unknown[] = []
  globals: Data | undefined
  layoutChoice: LayoutChoice | undefined
  /** What `section('content')` returns. */
  content: { toString(): string } = ''
  scratch: Scratch | undefined
  isInLayout = false
  /** The result of the render. While it is a pending promise, a template may still await the promises in its data. */
  result: Html | undefined
  target: StreamTarget | undefined
  toStream: ((page: Buffer) => Readable) | undefined
  fragment: Html | undefined
  streamed: StreamedPart | undefined
  tracker: FragmentTracker | undefined
  #shared: Scope | undefined
  #state: Map<unknown, unknown> | undefined
  #pending: Pending<unknown>[] | undefined
  #last: LateText | undefined
  /** The outputs of the page and its layouts that are in the scratch buffer, one after the other. */
  #written: ByteOutput[] | undefined
  #waiting = 0
  #runaway: Error | undefined

  constructor(settings: RenderSettings, finder: TemplateFinder, options: RenderOptions, http: HttpContext | undefined) {
    this.settings = settings
    this.finder = finder
    this.options = options
    this.http = http
    this.tracker = http?.tracker
    const format = findHostOptions(options)?.textFormat
    this.escaping = format?.escaping ?? 'html'
    this.escapeText = format && settings.escapers[format.escaping]
  }

  get shared(): Scope {
    this.#shared ??= this.#createScope(undefined, 0)
    return this.#shared
  }

  get locals(): Data | null | undefined {
    return this.http ? this.http.locals : findHostOptions(this.options)?.locals
  }

  get hasPendingWork(): boolean {
    return this.#pending !== undefined
  }

  get isMarkup(): boolean {
    return this.escaping === 'html' || this.escaping === 'xml'
  }

  get escape(): Escape {
    const { escapeText } = this
    return escapeText === undefined ? this.settings.escape : (value) => escapeText(value, () => '')
  }

  get nonce(): Exclude<Nonce, string> {
    const nonce = this.options.nonce ?? this.http?.reply.cspNonce ?? (this.locals?.cspNonce as Nonce | undefined) ?? {}
    refusePromise(nonce, 'The nonce is', 'Await it first.')
    return typeof nonce === 'string' ? { script: nonce, style: nonce } : nonce
  }

  printLast(write: () => string): string {
    this.#last ??= new LateText()
    return this.#last.add(write)
  }

  /** Takes the result of the whole render. */
  finish(html: Html): Html {
    if (typeof html !== 'string') return html.then((text) => this.finish(text))
    return moveOffHeap(this.#last === undefined ? html : this.#last.fillIn(html))
  }

  reportMissingData(scope: Scope): void {
    const report = findHostOptions(this.options)?.onMissingData
    if (report !== undefined && scope.root !== this.#shared) report()
  }

  findFallback(name: string): unknown {
    const { http } = this
    const find = findHostOptions(this.options)?.findFallback
    return find && http && this.once(`fallback ${name}`, () => find(name, http.reply))
  }

  /** If `value` is a promise, makes sure that its rejection cannot end the process. */
  watch<T>(value: T): T {
    findPromises(value, this, 0)
    return value
  }

  add(promise: Promise<unknown>): void {
    logIfUnobserved(promise, this.http?.request.log ?? this.settings.log, () => this.result)
  }

  page(template: Template, data: object | undefined): Html {
    return this.#page(template, data) as Html
  }

  /** The result is a string after all if a template had to wait, or if a placeholder has to be replaced. */
  pageAsBytes(template: Template, data: object | undefined): Html | Buffer {
    if (this.escapeText !== undefined || this.options.fragment !== undefined || !hasWebAssembly())
      return this.page(template, data)
    const scratch = Scratch.acquire()
    this.scratch = scratch
    this.#written = []
    try {
      const html = this.#page(template, data)
      if (html instanceof ByteOutput && this.#last === undefined) return html.toBuffer()
      // A template that goes on later may still read `body`.
      for (const output of this.#written) output.toString()
      return html instanceof ByteOutput ? html.toString() : html
    } finally {
      for (const output of this.#written) output.detach()
      this.scratch = undefined
      scratch.release()
    }
  }

  #page(template: Template, data: object | undefined): Html | ByteOutput {
    const scope = this.#createScope(data)
    return inLayouts(this, this.runOutermost(template, scope, 0), scope)
  }

  runOutermost(template: Template, scope: Scope, depth: number): Html | ByteOutput {
    const written = this.scratch && this.#written
    if (written === undefined) return this.run(template, scope, depth)
    const html = this.runAt(written.at(-1)?.at ?? 0, template, scope, depth)
    if (html instanceof ByteOutput) written.push(html)
    return html
  }

  tree(model: ViewModel, data: object | undefined, isTerminal: boolean): Html {
    watchModels(this, model)
    return renderModel(this, model, this.#createScope(data), 0, (html, scope) =>
      isTerminal ? this.selectResult(html) : (inLayouts(this, html, scope) as Html),
    )
  }

  run(template: Template, scope: Scope, depth: number, isInFragment = false): Html {
    this.checkDepth(template, depth)
    const frame = new TemplateRun(this, template, scope, depth, isInFragment)
    const { tracker } = this
    return (tracker === undefined ? frame.run() : tracker.run(frame)) as Html
  }

  runAt(start: number, template: Template, scope: Scope, depth: number): Html | ByteOutput {
    this.checkDepth(template, depth)
    return new TemplateRun(this, template, scope, depth, false, start).run()
  }

  checkDepth(template: Template, depth: number): void {
    if (depth > MAX_DEPTH || this.#waiting > MAX_WAITING) {
      const limit = depth > MAX_DEPTH ? `are nested ${MAX_DEPTH} deep` : `wait at once, more than ${MAX_WAITING}`
      this.#runaway ??= new RecursionError(
        `Templates ${limit}. Does ${template.file} include itself without end, or a snippet call itself?`,
      )
    }
    if (this.#runaway) throw this.#runaway
  }

  renderApart(
    template: Template,
    data: object | undefined,
    depth: number,
    isInFragment: boolean,
    streamed?: StreamedPart,
  ): Html {
    const part = new PageRender(this.settings, this.finder, this.options, this.http)
    part.#state = this.#state
    part.#shared = this.shared
    part.target = this.target
    part.streamed = streamed
    part.tracker = this.tracker
    const html = part.run(template, this.shared.with(data, part), depth, isInFragment)
    part.result = part.finish(part.after(html, (text) => text))
    return part.result
  }

  track<T>(promise: Promise<T>): Pending<T> {
    this.#waiting++
    const pending = new Pending(promise.finally(() => this.#waiting--))
    this.#pending ??= []
    this.#pending.push(pending)
    return pending
  }

  once<T>(key: unknown, create: () => T): T {
    this.#state ??= new Map()
    return this.#getOrCreate(this.#state, key, create)
  }

  oncePerPart<T>(key: unknown, create: () => T): T {
    return this.streamed ? this.#getOrCreate(this.streamed.state, key, create) : this.once(key, create)
  }

  #getOrCreate<T>(state: Map<unknown, unknown>, key: unknown, create: () => T): T {
    if (!state.has(key)) state.set(key, this.watch(create()))
    return state.get(key) as T
  }

  peek<T>(key: unknown): T | undefined {
    return this.#state?.get(key) as T | undefined
  }

  addFragment(name: string, html: Html): void {
    if (name === this.options.fragment) this.fragment = joinHtml([this.fragment ?? '', html])
  }

  #createScope(data: object | undefined, depth?: number): Scope {
    const { defaultContext } = this.settings
    const { locals } = this
    const values = emptyData()
    // Depth 0, because defaultContext was already searched for nested promises at boot.
    if (defaultContext) copyData(values, defaultContext, this, 0)
    if (locals) copyData(values, locals, this, depth)
    return new Scope(copyData(values, data, this, depth))
  }

  after(html: Html, next: (html: string) => Html): Html {
    return typeof html === 'string' && this.#pending === undefined ? next(html) : this.#settle(html).then(next)
  }

  async #settle(html: Html): Promise<string> {
    const text = await html
    // More work may be added to the list during this loop.
    for (const pending of this.#pending ?? []) await pending.settle()
    this.#pending = undefined
    return text
  }

  selectResult(html: string): Html {
    if (this.options.fragment === undefined) return html
    if (this.fragment === undefined) throw new FragmentError(quote(this.options.fragment))
    return this.fragment
  }
}
