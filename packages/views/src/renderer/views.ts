import {
  type Body,
  findBuild,
  findCommand,
  findHostOptions,
  findPromisesInData,
  type MaybePromise,
  type StreamTarget,
  sendOffHeap,
} from '@pagewright/core'
import type { Resolver } from '@pagewright/templates'
import { NameError, NotFoundError, OptionError, OutsideError } from '../errors.ts'
import { Linker } from '../load/linker.ts'
import { Loader } from '../load/loader.ts'
import type { Html } from '../render/output.ts'
import { PageRender } from '../render/page-render.ts'
import type { HttpContext, RenderOptions } from '../render/render-options.ts'
import type { Template, TemplateFinder } from '../render/runtime.ts'
import { ViewModel } from '../render/view-model.ts'
import type { Settings } from '../settings/settings.ts'

/**
 * What can be rendered: a template name or a view model. As in `@fastify/view`, EJS source and compiled functions work
 * too.
 */
export type View = string | ViewModel | { raw: string | Buffer } | ((data: never) => string | Promise<string>)

const NO_OPTIONS: RenderOptions = {}

/**
 * Starts renders and owns the template caches, for both `createRenderer` and the plugin. Rendering is synchronous
 * unless a template has to wait.
 */
export class Views {
  readonly settings: Settings
  #loader: Loader
  #linker: Linker | undefined

  constructor(settings: Settings) {
    this.settings = settings
    this.#loader = new Loader(settings)
  }

  /** The result can be a stream only with the option by which the Express adapter asks for that. */
  render(view: View, data?: object, options?: RenderOptions, http?: HttpContext): Html {
    const render = new PageRender(this.settings, this.#currentLinker(), options ?? NO_OPTIONS, http)
    render.target = findHostOptions(options)?.streamTo
    return this.#run(render, view, data, false) as Html
  }

  /** Renders the body of a response: a stream if it has deferred parts, or with `output: 'bytes'` a Buffer. */
  renderBody(view: View, data?: object, options?: RenderOptions, http?: HttpContext): MaybePromise<Body> {
    const render = new PageRender(this.settings, this.#currentLinker(), options ?? NO_OPTIONS, http)
    render.target = http?.reply as StreamTarget | undefined
    return this.#run(render, view, data, this.settings.output === 'bytes')
  }

  #run(render: PageRender, view: View, data: object | undefined, asBytes: boolean): MaybePromise<Body> {
    const { options } = render
    try {
      for (const name in options) render.watch(options[name as keyof RenderOptions])
      let html: Html | Buffer
      if (view instanceof ViewModel) html = render.tree(view, data, view.isTerminal)
      else if (asBytes) html = render.pageAsBytes(this.#findTemplate(view, render.finder), data)
      else html = render.page(this.#findTemplate(view, render.finder), data)
      if (html instanceof Uint8Array) return render.toStream?.(html) ?? html

      render.result = render.finish(html)
      if (typeof render.result === 'string') return toBody(render, render.result, asBytes)
      return render.result.then((page) => toBody(render, page, asBytes))
    } catch (error) {
      // The render may have failed before it read the data, whose promises still need rejection handlers.
      for (const each of [data, render.locals]) findPromisesInData(each, render)
      throw error
    }
  }

  renderLayout(model: ViewModel, options?: RenderOptions): Html {
    if (!(model instanceof ViewModel)) throw new OptionError('model', 'of renderLayout() must be made by viewModel().')
    const render = new PageRender(this.settings, this.#currentLinker(), options ?? NO_OPTIONS, undefined)
    render.result = render.finish(render.tree(model, undefined, true))
    return render.result
  }

  /** The file of the layout that a template always picks, or `false` if it always picks none. */
  findLayout(name: string): string | false | undefined {
    const linker = this.#currentLinker()
    const { layout, file } = linker.find('view', name)
    try {
      return layout ? linker.find('layout', layout, file).file : layout === false ? false : undefined
    } catch {
      // The render will report the bad name, with its line.
      return undefined
    }
  }

  /** It is replaced when names may have come to mean other templates. */
  get cache(): object | undefined {
    return this.#linker
  }

  exists(name: string): boolean {
    try {
      this.#currentLinker().find('view', name)
      return true
    } catch (error) {
      // A template with a syntax error still exists.
      return !(error instanceof NotFoundError || error instanceof NameError || error instanceof OutsideError)
    }
  }

  /** Changes the resolver's folders or maps, and discards the names that were resolved with the old ones. */
  reconfigure(change: (resolver: Resolver) => void): void {
    change(this.settings.resolver)
    this.#linker = undefined
  }

  compile(file: string): void {
    this.#loader.file(file)
  }

  clearCache(): void {
    this.#loader = new Loader(this.settings)
    this.#linker = undefined
  }

  /** Reports at boot the errors that would otherwise fail a request. With the cache on, it compiles every template. */
  check(onBadTemplate: (error: unknown) => void): void {
    const { helpers, layout, fieldTemplate, resolver, cache } = this.settings
    helpers.checkServices()
    for (const name of [layout, fieldTemplate]) if (name) resolver.resolve('view', name)
    // `pagewright build` compiles them itself, and reports every mistake and not only the first.
    if (!cache || findBuild() || findCommand()?.record) return
    for (const file of resolver.files()) {
      try {
        this.compile(file)
      } catch (error) {
        onBadTemplate(error)
      }
    }
  }

  #currentLinker(): Linker {
    const linker = this.#linker ?? new Linker(this.settings, this.#loader)
    if (this.settings.cache) this.#linker = linker
    return linker
  }

  #findTemplate(view: Exclude<View, ViewModel>, finder: TemplateFinder): Template {
    const { engine } = this.settings
    if (engine && (typeof view === 'function' || typeof Object(view).render === 'function')) {
      return { file: undefined, text: '', run: (frame) => engine.run(view, frame) }
    }
    if (typeof view === 'function') {
      return { file: undefined, text: '', run: (frame) => view({ ...frame.names.locals } as never) }
    }
    const raw = typeof view === 'object' ? view?.raw : undefined
    return raw === undefined ? finder.find('view', view as string) : this.#loader.string(String(raw))
  }
}

function toBody({ toStream, target }: PageRender, page: string, asBytes: boolean): Body {
  return toStream ? toStream(Buffer.from(page)) : asBytes ? Buffer.from(page) : sendOffHeap(target, page)
}
