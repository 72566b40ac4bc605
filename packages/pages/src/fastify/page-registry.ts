import {
  findDrafts,
  INSPECT,
  type Inspectable,
  type Localization,
  type PageInfo,
  type PageLinks,
  type UrlString,
} from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { EventError, LinkError } from '../errors.ts'
import { Link } from '../match/link.ts'
import { type MatchListener, toListener } from '../middleware/subscribers.ts'
import type { Page } from '../page/page.ts'
import type { Responder } from '../respond/responder.ts'
import { addMountPath } from '../send/client.ts'
import type { OpenStreams } from '../send/events.ts'
import { inspect } from '../site/inspect.ts'
import { findHomePath, translateUrl } from '../site/locales.ts'
import { describePage } from '../site/page-info.ts'
import type { Site } from '../site/site.ts'

/** `app.pages` */
export interface Pages {
  list(): PageInfo[]
  /** Calls `listener` whenever a request matches a page. Returns a function that removes the listener. */
  on(event: 'pages.match', listener: MatchListener): () => void
  /**
   * Builds the URL of a page. Values that are not parameters of the page go into the query string.
   *
   * @example
   * app.pages.url('blog/post', { slug: 'hello', from: 'feed' }) // '/blog/post/hello?from=feed'
   */
  url(name: string, params?: Record<string, unknown>, options?: LinkOptions): UrlString
}

interface LinkOptions {
  /** With `localePrefix`: the locale to link to. Default: that of `request`, or else the first. */
  locale?: string | undefined
  /** The link keeps this request's locale, the parameters of the prefix, and the path that Express has mounted. */
  request?: FastifyRequest | undefined
}

interface LinkTarget {
  readonly page: Page
  readonly site: Site
  /** Set if the site has `localePrefix`. */
  readonly localization: Localization | undefined
  /** It is prepared on first use. */
  link: Link | undefined
}

declare module 'fastify' {
  interface FastifyInstance {
    pages: Pages
  }
}

/** Implements `app.pages`. It holds the pages of every registration of the plugin that shares the decorator. */
export class PageRegistry implements Pages, PageLinks<FastifyRequest>, Inspectable {
  listeners: readonly MatchListener[] = []
  readonly eventStreams: OpenStreams = new Set()
  readonly #sites: Site[] = []
  /** The context in which each site was registered. */
  readonly #apps = new Map<Site, object>()
  readonly #responders: Responder[] = []
  readonly #byName = new Map<string, LinkTarget>()

  add(app: object, site: Site, responder: Responder, localization: Localization | undefined): void {
    this.#sites.push(site)
    this.#apps.set(site, app)
    this.#responders.push(responder)
    const own = site.pages.map((page) => [page.name, page] as const)
    // `blog` also names `blog/index`, unless there is a page of that name.
    const short = own.map(([name, page]) => [name.replace(/(^|\/)index$/, ''), page] as const)
    for (const [name, page] of [...own, ...short]) {
      for (const key of [name, `${site.namespace}::${name}`])
        if (!this.#byName.has(key)) this.#byName.set(key, { page, site, localization, link: undefined })
    }
  }

  [INSPECT]() {
    const listLoaded = (page: Page) =>
      this.#responders.flatMap(({ views }) => views.get(page)?.listLayoutsWithCode() ?? [])
    const hasDrafts = (site: Site) => findDrafts(this.#apps.get(site)) !== undefined
    return inspect(this.#sites, this.list, listLoaded, this.#byName, hasDrafts)
  }

  list = (): PageInfo[] =>
    this.#sites
      .flatMap((site) => site.pages.map((page) => describePage(page, site)))
      .sort((a, b) => (a.url < b.url ? -1 : 1))

  on = (event: 'pages.match', listener: MatchListener): (() => void) => {
    if (event !== 'pages.match') throw new EventError(event)
    // Replace the array instead of changing it, because a request may be iterating over it.
    const own = toListener(listener).bind(undefined)
    this.listeners = [...this.listeners, own]
    return () => {
      this.listeners = this.listeners.filter((each) => each !== own)
    }
  }

  url = (name: string, params: Record<string, unknown> = {}, { locale, request }: LinkOptions = {}): string => {
    const target = this.#byName.get(name) ?? this.#byName.get(String(name).normalize('NFC').replace(/^\//, ''))
    if (target === undefined) throw new LinkError(name, 'no page has that name. app.pages.list() shows the names.')
    const { page, site, localization } = target
    const chosen =
      locale === undefined && request ? localization?.getLocale(request) : localization?.matchLocale(locale)
    const inherited = request && readPrefixParams(site, request)
    target.link ??= new Link(page, site.localePrefix)
    return addMountPath(request, target.link.build(inherited ? { ...inherited, ...params } : (params ?? {}), chosen))
  }

  findHomePath(request: FastifyRequest): string {
    const paths = this.#sites.map((site) => findHomePath(site, request.url) ?? '/')
    return addMountPath(request, paths.sort((a, b) => b.length - a.length)[0] ?? '/')
  }

  listTranslations(request: FastifyRequest, isCanonical = false): { locale: string; href: string }[] {
    const translations = this.#sites
      .map((site) => translateUrl(site, request.url, isCanonical))
      .find(({ length }) => length > 0)
    return (translations ?? []).map(({ locale, href }) => ({ locale, href: addMountPath(request, href) }))
  }
}

/** The values that a request has for a prefix such as `/:tenant`. */
function readPrefixParams({ prefix, matcher }: Site, { url }: FastifyRequest): object | undefined {
  const segments = prefix.some(({ isCapture }) => isCapture) ? matcher.matchStart(prefix, url)?.segments : undefined
  return (
    segments &&
    Object.fromEntries(prefix.flatMap(({ text, isCapture }, index) => (isCapture ? [[text, segments[index]]] : [])))
  )
}
