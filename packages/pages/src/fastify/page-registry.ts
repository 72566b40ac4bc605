import { INSPECT, type Inspectable, type PageInfo } from '@pagewright/core'
import { EventError, LinkError } from '../errors.ts'
import { buildLink } from '../match/link.ts'
import type { Page } from '../page/page.ts'
import { describePage } from '../site/page-info.ts'
import type { Site } from '../site/site.ts'
import { inspect } from './inspect.ts'
import { type MatchListener, toListener } from './respond/events.ts'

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
  url(name: string, params?: Record<string, unknown>): string
}

declare module 'fastify' {
  interface FastifyInstance {
    pages: Pages
  }
}

/** Implements `app.pages`. It holds the pages of every registration of the plugin that shares the decorator. */
export class PageRegistry implements Pages, Inspectable {
  listeners: readonly MatchListener[] = []
  readonly #sites: Site[] = []
  readonly #byName = new Map<string, Page>()

  add(site: Site): void {
    this.#sites.push(site)
    const own = site.pages.map((page) => [page.name, page] as const)
    // `blog` also names `blog/index`, unless there is a page of that name.
    const short = own.map(([name, page]) => [name.replace(/(^|\/)index$/, ''), page] as const)
    for (const [name, page] of [...own, ...short]) {
      for (const key of [name, `${site.namespace}::${name}`]) if (!this.#byName.has(key)) this.#byName.set(key, page)
    }
  }

  [INSPECT]() {
    return inspect(this.#sites, this.list)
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

  url = (name: string, params: Record<string, unknown> = {}): string => {
    const page = this.#byName.get(name) ?? this.#byName.get(String(name).normalize('NFC').replace(/^\//, ''))
    if (page === undefined) throw new LinkError(name, 'no page has that name. app.pages.list() shows the names.')
    return buildLink(page, params)
  }
}
