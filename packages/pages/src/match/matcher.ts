import { ConflictError } from '../errors.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { formatPattern } from './link.ts'
import { countSegments, type Params, readParams } from './params.ts'
import { parseUrl, type RouterOptions } from './target.ts'

export interface Match {
  readonly page: Page
  readonly params: Params
  /** Whether the URL is the page's but for a trailing slash. */
  readonly hasExtraSlash: boolean
}

interface Branch {
  readonly words: Map<string, Branch>
  capture?: Branch
  /** The pages whose path ends here, by rank. */
  readonly pages: { page: Page; min: number; max: number }[]
}

const newBranch = (): Branch => ({ words: new Map(), pages: [] })

/** Decides which page takes a URL: the longest path whose page takes as many segments as are left over. */
export class Matcher {
  readonly #root = newBranch()
  readonly #routerOptions: RouterOptions

  constructor(routerOptions: RouterOptions) {
    this.#routerOptions = routerOptions
  }

  /** Takes pages in the order of their rank. Gives `false` for one that earlier pages hide completely. */
  add(page: Page): boolean {
    let branch = this.#root
    for (const { text, isCapture } of page.fullPath) {
      const next = (isCapture ? branch.capture : branch.words.get(this.#fold(text))) ?? newBranch()
      if (isCapture) branch.capture = next
      else branch.words.set(this.#fold(text), next)
      branch = next
    }

    const { min, max } = countSegments(page)
    const rival = branch.pages.find((each) => each.min <= max && min <= each.max && !isRanked(each.page, page))
    if (rival) throw new ConflictError(getMainFile(rival.page), getMainFile(page), formatPattern(page.fullPath))
    if (branch.pages.some((each) => each.min <= min && max <= each.max)) return false
    branch.pages.push({ page, min, max })
    return true
  }

  match(url: string): Match | undefined {
    const target = parseUrl(url, this.#routerOptions)
    const page = target && this.pageAt(target.segments)
    const params = page && readParams(page, target.segments)
    if (!params) return undefined
    const keepsSlash = page.endsInSlash && target.segments.length === page.fullPath.length
    return { page, params, hasExtraSlash: target.hasExtraSlash && !keepsSlash }
  }

  pageAt(segments: readonly string[]): Page | undefined {
    return this.#search(this.#root, segments, 0)
  }

  /** Of two paths of one length, the first to have a word where the other has a capture wins. */
  #search(branch: Branch | undefined, segments: readonly string[], depth: number): Page | undefined {
    if (branch === undefined) return undefined
    const segment = segments[depth]
    if (segment !== undefined) {
      const byWord = this.#search(this.#wordIn(branch, segment), segments, depth + 1)
      const byCapture = this.#search(branch.capture, segments, depth + 1)
      if (byCapture && byCapture.fullPath.length > (byWord?.fullPath.length ?? 0)) return byCapture
      if (byWord) return byWord
    }
    const left = segments.length - depth
    return branch.pages.find(({ min, max }) => min <= left && left <= max)?.page
  }

  /** A segment is mostly spelled as its word is kept, and then needs no folding. */
  #wordIn({ words }: Branch, segment: string): Branch | undefined {
    return words.size === 0 ? undefined : (words.get(segment) ?? words.get(this.#fold(segment)))
  }

  #fold(text: string): string {
    const composed = text.normalize('NFC')
    return this.#routerOptions.caseSensitive ? composed : composed.toLowerCase()
  }
}

/** Sources are ranked, and so are `blog` and `blog/index`. `[id]` and `[slug]/index` in one source are not. */
function isRanked(first: Page, second: Page): boolean {
  return first.source !== second.source || `${first.name}/index` === second.name
}
