import { EventError, LinkError } from './errors.ts'
import { listenerOf, type MatchListener } from './events.ts'
import { INSPECT, inspect } from './inspect.ts'
import { linkTo, patternOf } from './match/link.ts'
import type { Page } from './page.ts'
import type { Site } from './site.ts'

/** A page, as `app.pages.list()` describes it. */
export interface PageInfo {
  /** What `url()` takes, as in `blog/post`. */
  name: string
  namespace: string
  /** With the prefix and the parameters: `/blog/post/:slug`. `:tab?` is optional, and `*path` takes the rest. */
  url: string
  methods: string[]
  actions: string[]
  /** From the outside in: the name or number of each, and where it was written. */
  middleware: string[]
  /** The template, or for an endpoint the code-behind. */
  file: string
  template: string | null
  codeBehind: string | null
}

/** `app.pages` */
export interface Pages {
  list(): PageInfo[]
  /** Hears each match, until the function that it returns is called. */
  on(event: 'pages.match', listener: MatchListener): () => void
  /**
   * Builds a link. Values that are no parameter of the page go into the query string.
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

/** The pages of every registration that shares one `app.pages`. */
export class Directory implements Pages {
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
    return inspect(this.#sites)
  }

  list = (): PageInfo[] =>
    this.#sites.flatMap((site) => site.pages.map((page) => infoOf(page, site))).sort((a, b) => (a.url < b.url ? -1 : 1))

  on = (event: 'pages.match', listener: MatchListener): (() => void) => {
    if (event !== 'pages.match') throw new EventError(event)
    // The list is replaced, never changed, as requests may be walking it.
    const own = listenerOf(listener).bind(undefined)
    this.listeners = [...this.listeners, own]
    return () => {
      this.listeners = this.listeners.filter((each) => each !== own)
    }
  }

  url = (name: string, params: Record<string, unknown> = {}): string => {
    const page = this.#byName.get(name) ?? this.#byName.get(String(name).normalize('NFC').replace(/^\//, ''))
    if (page === undefined) throw new LinkError(name, 'no page has that name. app.pages.list() shows the names.')
    return linkTo(page, params)
  }
}

export function infoOf(page: Page, { namespace }: Site): PageInfo {
  return {
    name: page.name,
    namespace,
    url: patternOf(page.fullPath, page.leftovers),
    methods: [...page.methods.keys()],
    actions: [...(page.actions?.keys() ?? [])],
    middleware: page.middleware.map(({ label }) => label),
    file: page.template ?? page.code ?? '',
    template: page.template ?? null,
    codeBehind: page.code ?? null,
  }
}
