import { findPageLinks, type PageLinks, toLocalUrl, type UrlString } from '@pagewright/core'
import type { FastifyRequest } from 'fastify'
import { checkArgument } from '../promises/pending.ts'
import { MISSING } from '../render/free-name.ts'
import type { Frame, Render } from '../render/runtime.ts'
import type { HelperSet, HelperSetup } from './helper-set.ts'
import { getRequest } from './request.ts'

export type UrlHelper = (name: string, params?: Record<string, unknown>, options?: { locale?: string }) => UrlString

export interface LinkHelpers {
  /** The URL of a page. Values that are not its parameters go into the query. */
  url: UrlHelper
  /** Whether a link leads to this page. */
  isCurrent(href: string, options?: { exact?: boolean }): boolean
}

export const linkHelpers: HelperSet<LinkHelpers> = {
  url: { hasCommonName: true, isPerRender: true, plugin: 'pages', resolve: resolveUrl },
  isCurrent: {
    hasCommonName: true,
    isPerRender: true,
    resolve: ({ render }) => isCurrent.bind(undefined, getRequest(render)),
  },
}

function resolveUrl({ render }: Frame, { app }: HelperSetup): UrlHelper | typeof MISSING {
  const links = findLinks(render, app)
  if (links === undefined) return MISSING
  const usual = { locale: render.options.locale, request: getRequest(render) }
  return (name, params, options) => {
    checkArgument('url', name)
    for (const key in checkArgument('url', params)) checkArgument('url', params?.[key])
    const locale = checkArgument('url', options)?.locale
    return links.url(name, params, locale === undefined || locale === null ? usual : { ...usual, locale })
  }
}

export function findLinks(render: Render, app: object | undefined): PageLinks | undefined {
  return findPageLinks(getRequest(render)?.server ?? app)
}

/** The origin against which links are resolved. One that leads to any other is a link to another site. */
const HERE = 'http://current.invalid'

/** A path that parsing would not change. */
const PLAIN_PATH = /^\/(?!\/)[\w/-]*$/

/** Whether a link leads to this page. The page may have more in its query, and without `exact` more in its path. */
function isCurrent(request: FastifyRequest | undefined, href: string, options?: { exact?: boolean }): boolean {
  checkArgument('isCurrent', href)
  if (request === undefined || typeof href !== 'string' || href === '' || href.startsWith('#')) return false
  if (PLAIN_PATH.test(href) && PLAIN_PATH.test(request.originalUrl))
    return leadsTo(request, dropSlash(request.originalUrl), dropSlash(href), options)
  const current = new URL(toLocalUrl(request.originalUrl), HERE)
  if (!URL.canParse(href, current.href)) return false
  const link = new URL(href, current)
  if (link.origin !== HERE && link.host !== request.host.replace(/:(80|443)$/, '')) return false

  const hasParam = ([name, value]: [string, string]) => current.searchParams.getAll(name).includes(value)
  return (
    leadsTo(request, normalizePath(current), normalizePath(link), options) && [...link.searchParams].every(hasParam)
  )
}

function leadsTo(request: FastifyRequest, path: string, linkPath: string, options?: { exact?: boolean }): boolean {
  return (
    path === linkPath || (options?.exact === false && path.startsWith(`${linkPath}/`) && !isHome(request, linkPath))
  )
}

const dropSlash = (path: string) => (path.endsWith('/') ? path.slice(0, -1) : path)

/** Every page is below the home page, whose link would always be the current one. */
function isHome(request: FastifyRequest, path: string): boolean {
  return (
    path === '' || path === normalizePath(new URL(findPageLinks(request.server)?.findHomePath(request) ?? '/', HERE))
  )
}

function normalizePath({ pathname }: URL): string {
  const path = dropSlash(pathname)
  try {
    return decodeURIComponent(path.replace(/%2f/gi, '%252F')).normalize('NFC')
  } catch {
    return path
  }
}
