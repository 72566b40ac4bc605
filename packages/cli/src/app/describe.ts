import { describeVite, type ViteFiles } from './find-vite.ts'
import { type AppInspection, inspectApp } from './inspect.ts'
import { listAutoloadFolders, listStaticFolders, type StaticFolder } from './plugin-folders.ts'
import type { LoadedApp } from './start.ts'

/** What `check` knows of an app: its plugins, and the URLs that it answers. */
export interface AppDescription extends AppInspection {
  /** Those of the app itself, with Fastify's patterns. */
  readonly routes: readonly { readonly url: string; readonly methods: readonly string[] }[]
  readonly staticFolders: readonly StaticFolder[]
  readonly autoloadFolders: readonly string[]
  readonly vite: ViteFiles | undefined
  readonly ignoresCase: boolean
  /** With `rewriteUrl`, the routes do not tell which links work. */
  readonly rewritesUrls: boolean
}

export async function describeApp(app: LoadedApp): Promise<AppDescription> {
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
