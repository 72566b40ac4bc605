import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { PageInspection, ParamInspection } from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'

/** Stands for the part of a path that a template prints. */
export const PRINTED = '\0'

export interface Route {
  readonly segments: readonly Segment[]
  readonly methods: readonly string[]
  readonly page?: PageInspection
}

type Segment = string | Pick<ParamInspection, 'type' | 'count'>

const FORMATS = { int: /^-?\d+$/, number: /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i, string: /./, schema: /./ }

/** Tells which routes and files of an app a path can lead to. */
export class Routes {
  readonly #app: AppDescription
  readonly #routes: Route[]

  constructor(app: AppDescription) {
    this.#app = app
    const pages = app.sites.flatMap(({ pages }) => pages)
    this.#routes = [
      ...pages.flatMap((page) => (page.route ? { ...this.#parse(page.route, page.params), page } : [])),
      ...app.routes.map((route) => this.#parse(route, [])),
    ]
  }

  /** Whether there are pages below a first segment that is a parameter, as in `[org]/invoices`. */
  get hasLeadingParam(): boolean {
    return this.#routes.some(({ page, segments }) => page && segments.length > 1 && typeof segments[0] === 'object')
  }

  find(path: string): Route[] {
    const segments = this.#split(path)
    return this.#routes.filter((route) => matches(route.segments, segments) || matchesInLocale(route, segments))
  }

  hasFile(path: string): boolean {
    // Of a path with a printed part, only the folder before that part is known.
    const [start = '', printed] = path.split(PRINTED)
    const known = printed === undefined ? start : start.replace(/[^/]*$/, '')
    return this.#app.staticFolders.some(({ root, url }) => {
      if (`${known}/`.startsWith(url)) return existsSync(join(root, known.slice(url.length)))
      return printed !== undefined && url.startsWith(start)
    })
  }

  isUnderStaticPrefix(path: string): boolean {
    return this.#app.staticFolders.some(({ url }) => path.startsWith(url))
  }

  #parse({ url, methods }: AppDescription['routes'][number], params: readonly ParamInspection[]): Route {
    const segments = url
      .split('/')
      .filter(Boolean)
      .map((text): Segment => {
        if (text.includes('*')) return { type: 'string', count: 'rest' }
        if (!/(?<!:):[^:]/.test(text)) return this.#normalize(text.replaceAll('::', ':'))
        const type = params.find(({ name }) => name === text.replace(/^:|\?$/g, ''))?.type ?? 'string'
        return { type, count: text.endsWith('?') ? 'optional' : 'one' }
      })
    return { segments, methods }
  }

  #split(path: string): string[] {
    return path
      .split('/')
      .filter(Boolean)
      .map((text) => this.#normalize(text))
  }

  #normalize(text: string): string {
    return (this.#app.ignoresCase ? text.toLowerCase() : text).normalize('NFC')
  }
}

export function fitsType(type: ParamInspection['type'], text: string): boolean {
  return text.includes(PRINTED) || FORMATS[type].test(text)
}

function matchesInLocale({ page, segments: route }: Route, segments: readonly string[]): boolean {
  const { locales = [], index = 0 } = page?.route?.localePrefix ?? {}
  const isLocale = locales.some((locale) => matchesText(locale.toLowerCase(), segments[index]?.toLowerCase() ?? ''))
  return isLocale && matches(route, segments.toSpliced(index, 1))
}

function matches([expected, ...route]: readonly Segment[], [text, ...rest]: readonly string[]): boolean {
  if (typeof expected === 'object' && expected.count === 'rest') return true
  if (text === undefined)
    return expected === undefined || (typeof expected === 'object' && expected.count === 'optional')
  // At the end of a path, what is printed may be nothing, or a query.
  if (expected === undefined) return text === PRINTED && rest.length === 0
  if (!(typeof expected === 'string' ? matchesText(expected, text) : fitsType(expected.type, text))) return false
  // In `/blog<%= rest %>` it may be several segments.
  return (rest.length === 0 && text !== PRINTED && text.endsWith(PRINTED)) || matches(route, rest)
}

function matchesText(expected: string, text: string): boolean {
  const parts = text.split(PRINTED)
  if (parts.length === 1) return text === expected
  return expected.startsWith(parts[0] as string) && expected.endsWith(parts.at(-1) as string)
}
