import { countSegments } from '../../match/params.ts'
import type { Page, Segment } from '../../page/page.ts'

/** The router takes these for its own syntax, or never sees them. */
const UNROUTABLE = /[*?#]/
/** A URL may spell these in more than one way, of which the router matches one. */
const AMBIGUOUS = /[$&+,:;=@*?#]|\P{ASCII}/u

const formatParam = (name: string) => `:${name.replace(/\W/g, '_')}`

export function routerPath(path: readonly Segment[]): string {
  return path.map(({ text, isCapture }) => `/${isCapture ? formatParam(text) : text.replaceAll(':', '::')}`).join('')
}

/** The patterns of a page in the router's syntax, without the prefix: one for each number of segments. */
export function listRoutePatterns(page: Page): string[] {
  if (page.path.some(({ text }) => UNROUTABLE.test(text))) return []
  const patterns = [routerPath(page.path)]
  for (const { name, count } of page.trailingParams)
    patterns.push(`${patterns.at(-1)}/${count === 'rest' ? '*' : formatParam(name)}`)
  return patterns.slice(countSegments(page).min)
}

/**
 * A wildcard for the URLs of a page that its patterns miss: those with a segment longer than Fastify's
 * `maxParamLength`, and those that spell a character in its other way. Gives nothing if there are none.
 */
export function getFallbackWildcard(page: Page): string | undefined {
  const firstHard = page.path.findIndex(({ text, isCapture }) => isCapture || AMBIGUOUS.test(text))
  if (firstHard !== -1) return `${routerPath(page.path.slice(0, firstHard))}/*`
  return page.trailingParams.some(({ count }) => count !== 'rest') ? `${routerPath(page.path)}/*` : undefined
}

/** The segments of a Fastify prefix. */
export function prefixSegments(prefix: string): Segment[] {
  return prefix
    .split('/')
    .filter(Boolean)
    .map((part) => {
      const name = /(?<!:):(\w+)/.exec(part)?.[1]
      return name === undefined
        ? { text: part.replaceAll('::', ':'), isCapture: false }
        : { text: name, isCapture: true }
    })
}
