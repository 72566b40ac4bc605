import { isPlainObject, toWellFormed } from '@pagewright/core'
import { LinkError } from '../errors.ts'
import type { Page, Param, Segment } from '../page/page.ts'
import { matchesType } from './params.ts'

/** Formats a path for display, as in `/blog/:slug/:tab?/*path`. */
export function formatPattern(path: readonly Segment[], trailingParams: readonly Param[] = []): string {
  const own = path.map(({ text, isCapture }) => (isCapture ? `:${text}` : text))
  const more = trailingParams.map(
    ({ name, count }) => ({ one: `:${name}`, optional: `:${name}?`, rest: `*${name}` })[count],
  )
  return `/${[...own, ...more].join('/')}`
}

/**
 * Builds the URL of a page. Values that are not parameters of the page go into the query string. `addLocale` may add to
 * the segments.
 */
export function buildLink(
  page: Page,
  values: Record<string, unknown>,
  addLocale?: (segments: readonly string[]) => readonly string[],
): string {
  const query = new Map(Object.entries(values).filter(([, value]) => value !== undefined && value !== null))
  const createError = (reason: string) => new LinkError(page.name, reason)

  function take(param: Param, isRequired: boolean): string[] {
    const value = query.get(param.name)
    query.delete(param.name)
    if (value === undefined && isRequired) throw createError(`it needs the parameter "${param.name}".`)
    if (value === undefined) return []
    const parts = param.count !== 'rest' ? [value] : Array.isArray(value) ? value : String(value).split('/')
    return parts.map(String).map((text) => {
      if (/^\.{0,2}$/.test(text) || !matchesType(param, text))
        throw createError(`"${param.name}" cannot be ${JSON.stringify(text)}.`)
      return text
    })
  }

  const captures = [...page.captures]
  const segments = page.fullPath.flatMap(({ text, isCapture }) =>
    isCapture ? take(captures.shift() as Param, true) : text,
  )
  // An optional parameter can only be omitted if all later parameters are omitted too.
  const lastGiven = page.trailingParams.findLastIndex(({ name }) => [query.get(name) ?? []].flat().length > 0)
  segments.push(
    ...page.trailingParams.flatMap((param, index) => take(param, param.count === 'one' || index < lastGiven)),
  )

  const all = [...(addLocale?.(segments) ?? segments)]
  if (page.endsInSlash && all.length === page.fullPath.length) all.push('')

  const search = new URLSearchParams()
  for (const [name, value] of query) appendValue(search, name, value)
  return `/${all.map(toWellFormed).map(encodeURIComponent).join('/')}${search.size > 0 ? `?${search}` : ''}`
}

/** Writes a value as a page's `query` reads it: a date in ISO 8601, and an object with brackets. */
function appendValue(search: URLSearchParams, name: string, value: unknown): void {
  const isNested = isPlainObject(value) && !Object.hasOwn(value, 'toString')
  if (isNested || (Array.isArray(value) && value.some(isPlainObject))) {
    for (const [key, each] of Object.entries(value)) {
      if (each !== undefined && each !== null) appendValue(search, `${name}[${key}]`, each)
    }
  } else {
    for (const each of [value].flat()) search.append(name, String(each instanceof Date ? each.toJSON() : each))
  }
}
