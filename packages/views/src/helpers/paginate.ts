import { toLocalUrl, type UrlString } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import type { HelperSet } from './helper-set.ts'
import { getRequest } from './request.ts'

/** Databases give counts as text or as bigints, and a query string gives text. */
type Count = number | bigint | string

export interface Paging {
  /** How many items there are. */
  total: Count
  /** How many items a page has. */
  size: Count
  /** The current page, from 1. Default: the one in the query string. */
  page?: Count | null | undefined
  /** The name of the page in the query string. Default `page`. */
  param?: string
  /** How many pages are listed on each side of the current one. Default 2. */
  around?: number
}

export interface Pagination {
  /** The current page, moved into the range of those that there are. */
  readonly page: number
  readonly pageCount: number
  /** A URL, or `null` at that end of the list. */
  readonly previous: UrlString | null
  readonly next: UrlString | null
  /** The first page, the last, and those around the current one. `null` is a gap. */
  readonly pages: ({ readonly number: number; readonly href: UrlString; readonly isCurrent: boolean } | null)[]
}

export interface PagingHelpers {
  /** The links of a pager. */
  paginate(paging: Paging): Pagination
}

export const pagingHelpers: HelperSet<PagingHelpers> = {
  paginate: { hasCommonName: true, resolve: ({ render }) => paginate.bind(undefined, getRequest(render)) },
}

const MAX_AROUND = 1000

/** Builds the links of a pager. Each is the request's URL with another page, and the rest of its query as it was written. */
function paginate(request: FastifyRequest | undefined, paging: Paging): Pagination {
  if (request === undefined) throw new HelperError('paginate', 'needs a request, so use it with reply.view().')
  const url = toLocalUrl(request.originalUrl)
  const { total, size, page: given, param = 'page', around = 2 } = checkArgument('paginate', paging) ?? {}
  const [, path, query = ''] = /^([^?#]*)\??([^#]*)/.exec(url) as RegExpExecArray
  const pageCount = Math.max(1, Math.ceil(readCount('total', total, 0) / readCount('size', size, 1)))
  // The page usually comes from a visitor, so a bad one is no error.
  const wanted = Math.trunc(Number(checkArgument('paginate', given) ?? new URLSearchParams(query).get(param))) || 1
  const page = Math.min(Math.max(wanted, 1), pageCount)

  const others = query.split('&').filter((pair) => pair !== '' && !new URLSearchParams(pair).has(param))
  const toHref = (number: number) => `${path}?${[...others, `${encodeURIComponent(param)}=${number}`].join('&')}`
  const numbers = listPageNumbers(page, pageCount, Math.min(readCount('around', around, 0), MAX_AROUND))
  return {
    page,
    pageCount,
    previous: page > 1 ? toHref(page - 1) : null,
    next: page < pageCount ? toHref(page + 1) : null,
    pages: numbers.map((number) =>
      number === null ? null : { number, href: toHref(number), isCurrent: number === page },
    ),
  }
}

/** A gap never stands for a single page, because that page takes no more room. */
function listPageNumbers(page: number, pageCount: number, around: number): (number | null)[] {
  const from = page - around > 3 ? page - around : 1
  const to = page + around < pageCount - 2 ? page + around : pageCount
  const middle = Array.from({ length: to - from + 1 }, (_, index) => from + index)
  return [...(from > 1 ? [1, null] : []), ...middle, ...(to < pageCount ? [null, pageCount] : [])]
}

function readCount(name: string, value: unknown, min: number): number {
  const count = Number(checkArgument('paginate', value) ?? Number.NaN)
  if (Number.isSafeInteger(count) && count >= min) return count
  throw new HelperError('paginate', `needs "${name}" to be a whole number of at least ${min}, but got ${quote(value)}.`)
}
