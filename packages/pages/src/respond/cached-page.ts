// Pages with `cache`. Their middleware runs for every request, and the cache takes the place of what follows it.

import { andThen, type CachedAnswer, type CachedRoute, type Caching, isResponse } from '@pagewright/core'
import { ExportError } from '../errors.ts'
import { type PageRequest, runPage } from '../load/page-code.ts'
import { runLayers } from '../middleware/run.ts'
import { getMainFile, type Page } from '../page/page.ts'
import { hasErrorStatus } from '../send/http-error.ts'
import { suppressRejections } from '../send/rejections.ts'
import { createQueryCheck } from '../site/declared-query.ts'
import type { Site } from '../site/site.ts'
import { runStep } from '../timing/steps.ts'

const NO_PLUGIN = `"cache" needs the cache plugin. Before pages, add: await app.register(import('@pagewright/cache')). See docs/reference/cache.md.`

export function prepareCaching(site: Site, caching: Caching | undefined): Map<Page, CachedRoute> {
  const routes = new Map<Page, CachedRoute>()
  for (const page of [...site.notFoundPages, ...site.errorPages]) {
    if (page.cache !== undefined) throw new ExportError(getMainFile(page), 'an error page cannot have "cache".')
  }
  for (const page of site.pages) {
    if (page.cache !== undefined && caching === undefined) throw new ExportError(getMainFile(page), NO_PLUGIN)
    const policy = page.cache ?? (page.route?.config as { cache?: unknown } | undefined)?.cache
    if (policy === undefined || caching === undefined) continue
    const route = caching.preparePage(policy, { name: getMainFile(page), declares: createQueryCheck(page, site) })
    if (route) routes.set(page, route)
  }
  return routes
}

/** Runs the middleware, and then answers from the cache or runs the page. The result is as that of `runPage()`. */
export function runCachedPage(current: PageRequest, route: CachedRoute): unknown {
  if (current.page.middleware.length > 0) return runBehindMiddleware(current, route)
  return answerOrRender(current, route, route.lookUp(current.reply))
}

export function answerOrRender(
  current: PageRequest,
  route: CachedRoute,
  found: ReturnType<CachedRoute['lookUp']>,
): unknown {
  current.passedMiddleware = true
  return andThen(timeWait(current, found), (answer) => (answer ? answer.send() : render(current, route)))
}

/** On a miss, the page's steps belong to the cache's own request, and the visitor waits for them. */
function timeWait<T>(current: PageRequest, found: T): T {
  return found instanceof Promise ? runStep(current, 'cache', current.page.name, () => found) : found
}

function render(current: PageRequest, route: CachedRoute): unknown {
  return runPage(current, (context) => route.beforeRender(current.request, context))
}

/** A hit is sent only when the middleware has finished, so that it can still refuse the request after `next()`. */
async function runBehindMiddleware(current: PageRequest, route: CachedRoute, asksCache = true): Promise<unknown> {
  let answer: CachedAnswer | undefined
  async function inner(): Promise<unknown> {
    current.passedMiddleware = true
    if (asksCache) answer = await timeWait(current, route.lookUp(current.reply))
    return answer ? {} : andThen(render(current, route), suppressRejections)
  }

  let result: unknown
  try {
    result = await runLayers(current.page.middleware, current, inner)
  } catch (error) {
    if (answer === undefined || hasErrorStatus(error) || current.hasResponded()) throw error
    // A hit has none of the page's data, which the middleware may have tried to read.
    answer.reject()
    current.passedMiddleware = false
    return runBehindMiddleware(current, route, false)
  }
  if (answer === undefined || current.hasResponded() || typeof result !== 'object' || isResponse(result)) return result
  return answer.send()
}
