import type { ViewsInspection } from '@pagewright/core'
import { type AppDescription, readWithImports } from '@pagewright/core/tools'
import { describeVite } from './find-vite.ts'
import { describeExpressViews, listFastifyViews } from './hosts.ts'
import { inspectApp } from './inspect.ts'
import type { OpenApp } from './open.ts'
import { listAutoloadFolders, listStaticFolders } from './plugin-folders.ts'
import type { LoadedApp } from './start.ts'

export async function describeApp(app: OpenApp): Promise<AppDescription<ViewsInspection>> {
  const { fastifies, express } = app
  const gather = async <T>(list: (each: LoadedApp) => Promise<T[]>) => (await Promise.all(fastifies.map(list))).flat()
  const staticFolders = await gather(listStaticFolders)
  // These wildcards take only some URLs: those of a page, or of a file.
  const routes = fastifies
    .flatMap((each) => each.routes)
    .filter(({ url, constraints }) => !constraints?.page && !staticFolders.some((folder) => url === `${folder.url}*`))
  const { caseSensitive, routerOptions, rewriteUrl } = fastifies[0]?.options ?? {}
  const inspection = inspectApp(...fastifies)
  return {
    ...inspection,
    views: [...inspection.views, ...app.renderers],
    hosts: [...(await gather(listFastifyViews)), ...(express ? [describeExpressViews(express)] : [])],
    locals: Object.keys(express?.locals ?? {}),
    routes: routes.map(({ url, method }) => ({ url, methods: [method].flat() })),
    staticFolders,
    autoloadFolders: await gather(listAutoloadFolders),
    vite: await describeVite(),
    ignoresCase: caseSensitive === false || routerOptions?.caseSensitive === false,
    rewritesUrls: rewriteUrl !== undefined || hidesRoutes(app),
  }
}

/**
 * Any middleware of Express may answer any URL. And an instance of Fastify does not tell whether it was given
 * `rewriteUrl`, so that is looked for in the source.
 */
function hidesRoutes({ entry, express, isPlugin, fastifies }: OpenApp): boolean {
  if (express) return true
  if (isPlugin) return false
  const hasMiddleware = fastifies.some(({ contexts }) => contexts.some((context) => context.hasDecorator('use')))
  return hasMiddleware || [...readWithImports([entry]).values()].some((text) => text.includes('rewriteUrl'))
}
