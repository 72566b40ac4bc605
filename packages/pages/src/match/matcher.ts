import { ConflictError } from '../errors.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { formatPattern } from './link.ts'
import { countSegments, type Params, readParams } from './params.ts'
import { parseUrl, type RouterOptions } from './url.ts'

export interface Match {
  readonly page: Page
  readonly params: Params
  /** Whether the URL has a trailing slash that the page's URL does not have. */
  readonly hasExtraSlash: boolean
}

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

  constructor(routerOptions: RouterOptions) {
    this.#routerOptions = routerOptions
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
    const target = parseUrl(url, this.#routerOptions)
    const page = target && this.findPage(target.segments)
    const params = page && readParams(page, target.segments)
    if (!params) return undefined
    const keepsSlash = page.endsInSlash && target.segments.length === page.fullPath.length
    return { page, params, hasExtraSlash: target.hasExtraSlash && !keepsSlash }
  }

  /** Of some error pages, returns the one in the deepest folder that the URL is under. */
  findEnclosing(pages: readonly Page[], url: string): Page | undefined {
    const segments =
      parseUrl(url, this.#routerOptions)?.segments.map((segment) => this.#normalizeSegment(segment)) ?? []
    const encloses = ({ fullPath }: Page) =>
      fullPath.length <= segments.length &&
      fullPath.every(({ text, isCapture }, index) => isCapture || this.#normalizeSegment(text) === segments[index])
    return pages.filter(encloses).sort((a, b) => b.fullPath.length - a.fullPath.length)[0]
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
