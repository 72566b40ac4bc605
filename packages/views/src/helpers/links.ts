import { findPageLinks, type PageLinks, toLocalUrl, type UrlString } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { HelperError } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import type { Frame } from '../render/frame.ts'
import { MISSING } from '../render/free-name.ts'
import type { Render } from '../render/render.ts'
import { type Paging, paginate } from './paginate.ts'
import type { BuiltInHelper } from './registry.ts'

export type UrlHelper = (name: string, params?: Record<string, unknown>, options?: { locale?: string }) => UrlString

/** `url`, `isCurrent` and `paginate`. */
export function createLinkHelpers(app: object | undefined): BuiltInHelper[] {
  function resolveUrl({ render }: Frame): UrlHelper | typeof MISSING {
    const links = findLinks(render, app)
    if (links === undefined) return MISSING
    return (name, params, options) => {
      for (const value of [name, params, options, ...Object.values(params ?? {})]) checkArgument('url', value)
      return links.url(name, params, { locale: options?.locale ?? render.options.locale, request: getRequest(render) })
    }
  }

  const resolveIsCurrent = ({ render }: Frame) => isCurrent.bind(undefined, getRequest(render))
  const resolvePaginate =
    ({ render }: Frame) =>
    (paging: Paging) => {
      const request = getRequest(render)
      if (request === undefined) throw new HelperError('paginate', 'needs a request, so use it with reply.view().')
      return paginate(toLocalUrl(request.originalUrl), paging)
    }

  return [
    {
      name: 'url',
      hasCommonName: true,
      plugin: 'pages',
      resolve: resolveUrl,
    },
    { name: 'isCurrent', hasCommonName: true, resolve: resolveIsCurrent },
    { name: 'paginate', hasCommonName: true, resolve: resolvePaginate },
  ]
}

export function getRequest({ http }: Render): FastifyRequest | undefined {
  return http?.request as FastifyRequest | undefined
}

export function findLinks(render: Render, app: object | undefined): PageLinks | undefined {
  return findPageLinks(getRequest(render)?.server ?? app)
}

/** The origin against which links are resolved. One that leads to any other is a link to another site. */
const HERE = 'http://current.invalid'

/** Whether a link leads to this page. The page may have more in its query, and without `exact` more in its path. */
function isCurrent(request: FastifyRequest | undefined, href: string, options?: { exact?: boolean }): boolean {
  checkArgument('isCurrent', href)
  if (request === undefined || typeof href !== 'string' || href === '' || href.startsWith('#')) return false
  const current = new URL(toLocalUrl(request.originalUrl), HERE)
  if (!URL.canParse(href, current.href)) return false
  const link = new URL(href, current)
  if (link.origin !== HERE && link.host !== request.host.replace(/:(80|443)$/, '')) return false

  const [path, linkPath] = [normalizePath(current), normalizePath(link)]
  const isBelow = options?.exact === false && path.startsWith(`${linkPath}/`) && !isHome(request, linkPath)
  const hasParam = ([name, value]: [string, string]) => current.searchParams.getAll(name).includes(value)
  return (path === linkPath || isBelow) && [...link.searchParams].every(hasParam)
}

/** Every page is below the home page, whose link would always be the current one. */
function isHome(request: FastifyRequest, path: string): boolean {
  return (
    path === '' || path === normalizePath(new URL(findPageLinks(request.server)?.findHomePath(request) ?? '/', HERE))
  )
}

function normalizePath({ pathname }: URL): string {
  const path = pathname.replace(/\/$/, '')
  try {
    return decodeURIComponent(path.replace(/%2f/gi, '%252F')).normalize('NFC')
  } catch {
    return path
  }
}
