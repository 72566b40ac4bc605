import type { ViewsInspection } from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'
import { describeVite } from './find-vite.ts'
import { inspectApp } from './inspect.ts'
import { listAutoloadFolders, listStaticFolders } from './plugin-folders.ts'
import type { LoadedApp } from './start.ts'

export async function describeApp(app: LoadedApp): Promise<AppDescription<ViewsInspection>> {
  const staticFolders = await listStaticFolders(app)
  // These wildcards take only some URLs: those of a page, or of a file.
  const routes = app.routes.filter(
    ({ url, constraints }) => !constraints?.page && !staticFolders.some((folder) => url === `${folder.url}*`),
  )
  const { caseSensitive, routerOptions, rewriteUrl } = app.options
  return {
    ...inspectApp(app),
    routes: routes.map(({ url, method }) => ({ url, methods: [method].flat() })),
    staticFolders,
    autoloadFolders: await listAutoloadFolders(app),
    vite: await describeVite(),
    ignoresCase: caseSensitive === false || routerOptions?.caseSensitive === false,
    rewritesUrls: rewriteUrl !== undefined,
  }
}
