// What the launcher learns from a running app, and what analysis reads.

import type {
  I18nInspection,
  PagesInspection,
  SessionInspection,
  ViewsDescription,
  ViewsInspection,
} from '../contracts/inspect.ts'

/** One entry for each registration of a plugin. */
export interface AppInspection<Views extends ViewsDescription = ViewsInspection> {
  readonly views: readonly Views[]
  readonly sites: readonly PagesInspection[]
  readonly sessions: readonly SessionInspection[]
  readonly catalogs: readonly I18nInspection[]
}

/** What `check` knows of an app: its plugins, and the URLs that it answers. */
export interface AppDescription<Views extends ViewsDescription = ViewsDescription> extends AppInspection<Views> {
  /** Those of the app itself, with Fastify's patterns. */
  readonly routes: readonly { readonly url: string; readonly methods: readonly string[] }[]
  readonly staticFolders: readonly StaticFolder[]
  readonly autoloadFolders: readonly string[]
  readonly vite: ViteFiles | undefined
  readonly ignoresCase: boolean
  /** With `rewriteUrl`, the routes do not tell which links work. */
  readonly rewritesUrls: boolean
  /** The templates that the app renders without our views. */
  readonly hosts?: readonly HostFolders[]
  /** The names in the `locals` of an Express app. */
  readonly locals?: readonly string[]
}

/** Where Express or `@fastify/view` finds its templates, and how it reads them. */
export interface HostFolders {
  readonly dirs: readonly string[]
  readonly extension?: string
  /** Those of ejs, as plain data. Without a running app they are not known. */
  readonly options?: Readonly<Record<string, unknown>>
  readonly hasIncluder?: boolean
}

/** A registration of `@fastify/static`. */
export interface StaticFolder {
  readonly root: string
  /** The URL of the folder, with the prefix of its context. It ends in a slash. */
  readonly url: string
}

export interface ViteFiles {
  readonly root: string
  readonly publicDir: string
  readonly entries: readonly string[]
}

/** The code-behinds and guards. The pages plugin imports them, so no import in the app's source leads to them. */
export function listPageCode({ sites }: Pick<AppInspection, 'sites'>): string[] {
  return sites.flatMap(({ pages, layouts }) => [
    ...pages.flatMap(({ code, guards }) => [code ?? [], guards].flat()),
    ...layouts.flatMap(({ code }) => code ?? []),
  ])
}
