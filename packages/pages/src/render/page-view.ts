import { andThen, type Body, isResponse, type MaybePromise } from '@pagewright/core'
import { becomesTurboVisit, fitToTarget } from '../fragments/placement.ts'
import { offerFilters } from '../input/filters.ts'
import { loadLayouts } from '../load/layout-data.ts'
import { merge, type PageRequest } from '../load/page-code.ts'
import { rethrowUnlessResponded } from '../middleware/run.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { suppressRejections } from '../send/rejections.ts'
import { sendResult } from '../send/send.ts'
import type { Site } from '../site/site.ts'
import { runStep } from '../timing/steps.ts'
import { discardRender, renderWithForms } from './render-forms.ts'
import { type BoundTemplate, findFormat, type TemplateEngine, type Variant } from './template-engine.ts'

/** Renders the template of one page, with the data of its layouts. */
export class PageView {
  readonly #page: Page
  readonly #template: string
  readonly #site: Site
  readonly #engine: TemplateEngine
  readonly #render: BoundTemplate
  readonly #hasLayoutCode: boolean
  #known: { readonly cache: object; readonly layouts: readonly Page[] } | undefined

  constructor(page: Page, template: string, site: Site, engine: TemplateEngine) {
    this.#page = page
    this.#template = template
    this.#site = site
    this.#engine = engine
    this.#render = engine.prepare(page, template, offerFilters(page, site))
    this.#hasLayoutCode = page.layouts.some((file) => site.layouts.get(file)?.code)
  }

  /** Returns what Fastify should send. */
  render(current: PageRequest, data: object | undefined): unknown {
    const result = this.#renderAsAsked(current, data)
    if (this.#page.fragment === undefined || current.fragment === undefined || result === current.reply) return result
    return andThen(result, (body) => {
      if (!becomesTurboVisit(current.request, body)) return fitToTarget(current.reply, body)
      discardRender(current)
      current.fragment = undefined
      return this.#renderAsAsked(current, data)
    })
  }

  #renderAsAsked(current: PageRequest, data: object | undefined): unknown {
    const { fragment, reply } = current
    const layouts = this.#hasLayoutCode ? this.#getLayouts(!findFormat(this.#page, reply)) : undefined
    if (!layouts?.length) return this.#renderWithForms(current, data, fragment ? { fragment } : undefined)
    suppressRejections(data)
    return fragment ? this.#renderFragment(current, data, layouts) : this.#renderInLayouts(current, data, layouts)
  }

  #getLayouts(isHtml: boolean): readonly Page[] {
    const cache = this.#engine.findCache()
    if (!isHtml || cache === undefined) return this.listLayoutsWithCode(isHtml)
    if (this.#known?.cache !== cache) this.#known = { cache, layouts: this.listLayoutsWithCode(true) }
    return this.#known.layouts
  }

  /**
   * The layouts with a code-behind that are going to render, innermost first. As in views, the folders' layouts apply
   * until a template picks its own. The code of another folder's layout never runs, because its guard has not.
   */
  listLayoutsWithCode(isHtml = this.#page.format === undefined): Page[] {
    const own = this.#page.layouts
    const files = new Set([this.#template])
    let defaults = isHtml ? own : []
    // Iterating a Set also visits the items that are added during the loop.
    for (const file of files) {
      const choice = this.#engine.findLayout(file)
      const next = choice ?? defaults[0]
      defaults = choice === undefined ? defaults.slice(1) : []
      if (next) files.add(next)
    }
    return own.flatMap((file) => {
      const layout = this.#site.layouts.get(file)
      return layout?.code && files.has(file) ? layout : []
    })
  }

  #renderInLayouts(current: PageRequest, data: object | undefined, layouts: readonly Page[]): unknown {
    const { reply, fragment } = current
    const result = andThen(loadLayouts(layouts, current), (loaded) => {
      if (current.hasResponded()) return reply
      if (isResponse(loaded)) return sendResult(reply, loaded, getMainFile(this.#page))
      const all = merge(loaded.data, data)
      const { failedLayout } = loaded
      if (failedLayout === undefined) return this.#renderWithForms(current, all, fragment ? { fragment } : undefined)
      // What is inside that layout may need its data. With no error page further out, this one goes without the layout.
      const outer = this.#page.layouts.slice(this.#page.layouts.indexOf(failedLayout) + 1)
      return current.showOutside?.(failedLayout) ?? this.#renderWithForms(current, all, { layouts: outer })
    })
    return result instanceof Promise ? result.catch((error) => rethrowUnlessResponded(error, current)) : result
  }

  /** No layout renders around a fragment, so their code runs only if the page turns out to look for more data. */
  async #renderFragment(current: PageRequest, data: object | undefined, layouts: readonly Page[]): Promise<unknown> {
    let needsMore = false
    function onMissingData(): void {
      needsMore = true
    }
    const hadType = current.reply.hasHeader('content-type')
    try {
      const html = await this.#renderWithForms(current, data, { fragment: current.fragment, onMissingData })
      if (!needsMore) return html
    } catch (error) {
      if (!needsMore) throw error
    }
    discardRender(current)
    if (!hadType) current.reply.removeHeader('content-type')
    return this.#renderInLayouts(current, data, layouts)
  }

  #renderWithForms(current: PageRequest, data: object | undefined, variant?: Variant): MaybePromise<Body> {
    const render = () => this.#render(current.reply, data, variant)
    return runStep(current, 'render', this.#page.name, current.forms ? () => renderWithForms(current, render) : render)
  }
}
