/** The options of Fastify's router that decide which URLs count as the same. */
export interface RouterOptions {
  readonly caseSensitive: boolean
  readonly ignoreTrailingSlash: boolean
  readonly ignoreDuplicateSlashes: boolean
  readonly useSemicolonDelimiter: boolean
}

/** The path of a request, split into decoded segments. */
export interface ParsedUrl {
  readonly segments: readonly string[]
  readonly hasExtraSlash: boolean
}

const ORIGIN = /^https?:\/\/[^/?]*/i
/**
 * Segments that never match, however they are encoded. This prevents path traversal when a param is joined to a file
 * path.
 */
const UNSAFE = /\0|(^|[/\\])\.\.($|[/\\])|^\.$/
/** The fast path: most URLs have nothing to decode or reject. */
const PLAIN_PATH = /(?:\/[\w-]+)+(?=\?|$)/y

/** Returns `undefined` for a URL that is malformed or unsafe. */
export function parseUrl(url: string, routerOptions: RouterOptions): ParsedUrl | undefined {
  PLAIN_PATH.lastIndex = 0
  if (PLAIN_PATH.test(url)) return { segments: splitPath(url, PLAIN_PATH.lastIndex), hasExtraSlash: false }

  const local = url.startsWith('/') ? url : url.replace(ORIGIN, '')
  const end = local.search(routerOptions.useSemicolonDelimiter ? /[?#;]|$/ : /[?#]|$/)
  let path = local.slice(0, end) || '/'
  if (routerOptions.ignoreDuplicateSlashes) path = path.replace(/\/+/g, '/')
  if (!path.startsWith('/') || path.includes('//')) return undefined

  const hasSlash = path.length > 1 && path.endsWith('/')
  if (hasSlash) path = path.slice(0, -1)
  const segments = decodeAll(splitPath(path, path.length))
  if (segments === undefined || segments.some((segment) => UNSAFE.test(segment))) return undefined

  return { segments, hasExtraSlash: hasSlash && !routerOptions.ignoreTrailingSlash }
}

/** A faster equivalent of `path.slice(1, end).split('/')`. */
function splitPath(path: string, end: number): string[] {
  const segments: string[] = []
  for (let start = 1; start < end; ) {
    const slash = path.indexOf('/', start)
    const stop = slash === -1 || slash > end ? end : slash
    segments.push(path.slice(start, stop))
    start = stop + 1
  }
  return segments
}

function decodeAll(segments: string[]): string[] | undefined {
  try {
    return segments.map((segment) => (segment.includes('%') ? decodeURIComponent(segment) : segment))
  } catch {
    return undefined
  }
}
