import { randomBytes } from 'node:crypto'
import {
  type CachePolicy,
  findCaching,
  findHostOptions,
  findLocalization,
  type HtmlString,
  isPlainObject,
  VIEWS,
} from '@pagewright/core'
import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import { PageRender } from '../render/page-render.ts'
import type { Frame, Render } from '../render/runtime.ts'
import { safe } from '../render/safe.ts'
import { identifySnippet, isSnippet } from './components.ts'
import type { HelperSet, HelperSetup, HtmlResult } from './helper-set.ts'
import { findLinks, type UrlHelper } from './links.ts'
import { getRenderLocale } from './locale.ts'
import { getRequest } from './request.ts'

export interface CachedOptions extends Omit<CachePolicy, 'tags'> {
  /** Tells apart the calls whose functions give different results. */
  key?: unknown
  /** The names by which `app.cache.invalidate()` removes it, and every cached page that has it. */
  tags?: readonly string[]
}

export interface CachedHelpers {
  /** A partial that is stored. The functions in its data are called, and awaited, only on a miss. It sees no request. */
  cached(name: string, data: object, options: CachedOptions): HtmlString
}

export const cachedHelpers: HelperSet<CachedHelpers> = {
  cached: { hasCommonName: true, resolve: (frame, setup) => cached.bind(undefined, frame, setup) },
}

const NO_PLUGIN = "needs the cache plugin. Add: await app.register(import('@pagewright/cache'))"

/** A stored partial has these in place of nonces. They are random and never sent, so no visitor's text can have them. */
const MARK = randomBytes(16).toString('hex')
const PLACEHOLDERS = { script: `${MARK}script`, style: `${MARK}style` }

function cached(frame: Frame, setup: HelperSetup, name: string, data: object, options: CachedOptions): HtmlResult {
  const { render, depth } = frame
  const request = getRequest(render)
  const host = findHostOptions(render.options)
  const caching = host?.cached?.caching ?? findCaching(request?.server ?? setup.app)
  if (caching === undefined) throw new HelperError('cached', NO_PLUGIN)
  const values = checkArgument('cached', data) ?? {}
  if (!isPlainObject(values)) throw new HelperError('cached', `takes an object of data, but got ${quote(data)}.`)

  const template = render.finder.find('include', name, frame.template.file)
  const locale = findLocale(frame, setup)
  const { script, style } = render.nonce
  const nonce = { script: script && PLACEHOLDERS.script, style: style && PLACEHOLDERS.style }
  const { place, locals } = host?.cached ?? findPlace(render, setup, locale)
  const html = caching.getPartial({
    name: template.file ?? name,
    identity: JSON.stringify([template.file ?? template.text, locale, render.escaping, nonce, place]),
    data: values,
    isSnippet,
    identifyFunction,
    options,
    request,
    outer: host?.cached?.outer,
    render(loaded, outer) {
      // A render of its own, without the request, its locals and the state of its helpers.
      const own = { textFormat: host?.textFormat, locals, cached: { caching, outer, place, locals } }
      const apart = new PageRender(render.settings, render.finder, { locale, nonce, ...{ [VIEWS]: own } }, undefined)
      // So a snippet that the partial calls runs in this render, too.
      apart.tracker = render.tracker
      return apart.renderApart(template, loaded, depth + 1, false)
    },
  })
  const finish = (text: string) => safe(fillInNonces(text, render))
  return typeof html === 'string' ? finish(html) : render.track(Promise.resolve(html).then(finish))
}

/** A bound function shows no code, but has the name of its original. */
function identifyFunction(value: { name: string }): string {
  return isSnippet(value) ? identifySnippet(value) : `${value.name} ${value}`
}

/** One locale serves both messages and numbers. If the page has two, that of its messages wins. */
function findLocale(frame: Frame, { app, findLocale }: HelperSetup): string | undefined {
  const forNumbers = findLocale(frame)
  const localization = findLocalization(getRequest(frame.render) ?? app)
  if (localization === undefined) return forNumbers
  const forMessages = getRenderLocale(frame.render, app)
  return forNumbers !== undefined && localization.matchLocale(forNumbers) === forMessages ? forNumbers : forMessages
}

/** Links need the path at which the site starts. That path and the host, which may name a tenant, are in the key. */
function findPlace(render: Render, { app }: HelperSetup, locale: string | undefined) {
  const request = getRequest(render)
  const links = findLinks(render, app)
  if (request === undefined || links === undefined) return { place: request?.host ?? '', locals: undefined }
  const url: UrlHelper = (name, params, options) =>
    links.url(name, params, { locale: options?.locale ?? locale, request })
  const isReplaced = render.settings.helpers.get('url')?.isCustom || 'url' in (render.settings.defaultContext ?? {})
  return { place: `${request.host} ${links.findHomePath(request)}`, locals: isReplaced ? undefined : { url } }
}

function fillInNonces(html: string, render: Render): string {
  if (!html.includes(MARK)) return html
  const { script = '', style = '' } = render.nonce
  return html
    .replaceAll(PLACEHOLDERS.script, () => String(render.escape(script)))
    .replaceAll(PLACEHOLDERS.style, () => String(render.escape(style)))
}
