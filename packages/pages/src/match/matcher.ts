import { ConflictError } from '../errors.ts'
import { getMainFile, type Page, type Segment } from '../page/page.ts'
import { formatPattern } from './link.ts'
import type { LocalePrefix } from './locale-prefix.ts'
import { countSegments, type Params, readParams } from './params.ts'
import { type ParsedUrl, parseUrl, type RouterOptions } from './url.ts'

export interface Match {
  readonly page: Page
  readonly params: Params
  /** Whether the URL has a trailing slash that the page's URL does not have. */
  readonly hasExtraSlash: boolean
  /** The locale that the URL names, if it names one. */
  readonly locale: string | undefined
  /** Whether it names that locale in the wrong case, or names the first locale, which has no prefix. */
  readonly hasWrongLocale: boolean
}

/** A URL whose locale has been taken out of its segments. */
type SiteUrl = ParsedUrl & Partial<Pick<Match, 'locale' | 'hasWrongLocale'>>

interface TreeNode {
  readonly children: Map<string, TreeNode>
  capture?: TreeNode
  /** The pages whose path ends here, highest priority first, with the number of further segments that each accepts. */
  readonly pages: { page: Page; min: number; max: number }[]
}

const createNode = (): TreeNode => ({ children: new Map(), pages: [] })

/** Finds the page for a URL: the one with the longest matching path whose parameters accept the remaining segments. */
export class Matcher {
  readonly #root = createNode()
  readonly #routerOptions: RouterOptions
  readonly #localePrefix: LocalePrefix | undefined
  #lastUrl: string | undefined
  #lastParsed: SiteUrl | undefined

  constructor(routerOptions: RouterOptions, localePrefix?: LocalePrefix) {
    this.#routerOptions = routerOptions
    this.#localePrefix = localePrefix
  }

  /**
   * Pages must be added in order of priority. Returns `false` if earlier pages already match all of this page's URLs.
   */
  add(page: Page): boolean {
    let node = this.#root
    for (const { text, isCapture } of page.fullPath) {
      const next = (isCapture ? node.capture : node.children.get(this.#normalizeSegment(text))) ?? createNode()
      if (isCapture) node.capture = next
      else node.children.set(this.#normalizeSegment(text), next)
      node = next
    }

    const { min, max } = countSegments(page)
    const conflict = node.pages.find((each) => each.min <= max && min <= each.max && !mayOverride(each.page, page))
    if (conflict) throw new ConflictError(getMainFile(conflict.page), getMainFile(page), formatPattern(page.fullPath))
    if (node.pages.some((each) => each.min <= min && max <= each.max)) return false
    node.pages.push({ page, min, max })
    return true
  }

  match(url: string): Match | undefined {
    const target = this.#parse(url)
    const page = target && this.findPage(target.segments)
    const params = page && readParams(page, target.segments)
    if (!params) return undefined
    const { locale, hasWrongLocale = false } = target
    const keepsSlash = page.endsInSlash && target.segments.length === page.fullPath.length && locale === undefined
    return { page, params, hasExtraSlash: target.hasExtraSlash && !keepsSlash, locale, hasWrongLocale }
  }

  /** Returns the page whose path fits the URL, whether or not the URL's parameters have the types that it declares. */
  matchPath(url: string): Page | undefined {
    const target = this.#parse(url)
    return target && this.findPage(target.segments)
  }

  /** Of some error pages, returns the one in the deepest folder that the URL is under. */
  findEnclosing(pages: readonly Page[], url: string): Page | undefined {
    const segments = this.#parse(url)?.segments ?? []
    return pages
      .filter(({ fullPath }) => this.#startsWith(segments, fullPath))
      .sort((a, b) => b.fullPath.length - a.fullPath.length)[0]
  }

  /** Returns the segments of the URL that belong to `path`, and its locale, if the URL is under that path. */
  matchStart(path: readonly Segment[], url: string): Pick<SiteUrl, 'segments' | 'locale'> | undefined {
    const target = this.#parse(url)
    if (target === undefined || !this.#startsWith(target.segments, path)) return undefined
    return { segments: target.segments.slice(0, path.length), locale: target.locale }
  }

  /** The router, i18n and a page's links each ask about the URL of one request. */
  #parse(url: string): SiteUrl | undefined {
    if (url !== this.#lastUrl) {
      this.#lastParsed = this.#parseAnew(url)
      this.#lastUrl = url
    }
    return this.#lastParsed
  }

  #parseAnew(url: string): SiteUrl | undefined {
    const parsed = parseUrl(url, this.#routerOptions)
    const prefix = this.#localePrefix
    const locale = parsed && prefix?.find(parsed.segments)
    if (parsed === undefined || prefix === undefined || locale === undefined) return parsed
    const { segments, hasExtraSlash } = parsed
    const hasWrongLocale = !prefix.isCanonical(segments, locale)
    return { segments: segments.toSpliced(prefix.index, 1), hasExtraSlash, locale, hasWrongLocale }
  }

  #startsWith(segments: readonly string[], path: readonly Segment[]): boolean {
    const fits = ({ text, isCapture }: Segment, index: number) =>
      isCapture || this.#normalizeSegment(text) === this.#normalizeSegment(segments[index] as string)
    return path.length <= segments.length && path.every(fits)
  }

  findPage(segments: readonly string[]): Page | undefined {
    return this.#search(this.#root, segments, 0)
  }

  /**
   * The longer path wins. At equal length, the first path to have a static segment where the other has a parameter
   * wins.
   */
  #search(node: TreeNode | undefined, segments: readonly string[], depth: number): Page | undefined {
    if (node === undefined) return undefined
    const segment = segments[depth]
    if (segment !== undefined) {
      const byStatic = this.#search(this.#findStaticChild(node, segment), segments, depth + 1)
      const byCapture = this.#search(node.capture, segments, depth + 1)
      if (byCapture && byCapture.fullPath.length > (byStatic?.fullPath.length ?? 0)) return byCapture
      if (byStatic) return byStatic
    }
    const left = segments.length - depth
    return node.pages.find(({ min, max }) => min <= left && left <= max)?.page
  }

  /** Most segments are already normalized, so try the segment as it is before normalizing it. */
  #findStaticChild({ children }: TreeNode, segment: string): TreeNode | undefined {
    return children.size === 0 ? undefined : (children.get(segment) ?? children.get(this.#normalizeSegment(segment)))
  }

  #normalizeSegment(text: string): string {
    const composed = text.normalize('NFC')
    return this.#routerOptions.caseSensitive ? composed : composed.toLowerCase()
  }
}

/**
 * Whether `first` may override `second`: it comes from another source, or they are `blog` and `blog/index`. Any other
 * overlap, such as `[id]` and `[slug]/index` in one folder, is a conflict.
 */
function mayOverride(first: Page, second: Page): boolean {
  return first.source !== second.source || `${first.name}/index` === second.name
}
