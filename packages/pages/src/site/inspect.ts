import type {
  ActionInspection,
  FieldOutline,
  PageInfo,
  PageInspection,
  PageRoute,
  PagesInspection,
  StandardSchema,
} from '@pagewright/core'
import { getRootField, JOURNEY_FIELDS, outlineField } from '@pagewright/forms/internal'
import type { Layer } from '../page/middleware.ts'
import type { Page } from '../page/page.ts'
import { describePage } from './page-info.ts'
import type { Site } from './site.ts'

/** Describes the pages for the `pagewright` command. */
export function inspect(
  sites: readonly Site[],
  list: () => PageInfo[],
  listLoaded: (page: Page) => Page[],
  byName: ReadonlyMap<string, { readonly page: Page }>,
  hasDrafts: (site: Site) => boolean,
): PagesInspection {
  const names = new Map<Page, string[]>()
  for (const [name, { page }] of byName) names.set(page, [...(names.get(page) ?? []), name])

  function describeRoute(page: Page, site: Site): PageRoute {
    const { url, methods, actions } = describePage(page, site)
    const localePrefix = site.localePrefix && { locales: site.localePrefix.locales, index: site.localePrefix.index }
    return { url, methods, actions, localePrefix, names: names.get(page) ?? [] }
  }

  const describe = (page: Page, site: Site, isErrorPage: boolean): PageInspection => ({
    template: page.template,
    code: page.code,
    guards: page.guards,
    layouts: page.layouts,
    listLayoutCode: () => listLoaded(page).flatMap(({ code }) => code ?? []),
    hasSiteLayout: page.hasSiteLayout,
    isErrorPage,
    route: isErrorPage ? undefined : describeRoute(page, site),
    params: page.params.map(({ name, type, count }) => ({
      name,
      type: typeof type === 'string' ? type : 'schema',
      count,
      isInPrefix: site.prefix.some(({ text, isCapture }) => isCapture && text === name),
    })),
    hasQuery: page.query !== undefined,
    fragment: page.fragment,
    actions: describeActions(page, hasDrafts(site)),
    listFields: (action) => listFields(page, action),
    listQuery: () => listQuery(page, site),
  })

  return {
    kind: 'pages',
    list,
    usesGuard: sites.some(({ pages }) => pages.some(({ middleware }) => middleware.some(isGuard))),
    dirs: sites.flatMap((site) => site.dirs),
    extensions: sites.flatMap((site) => site.extensions),
    layouts: sites.flatMap(({ layouts }) =>
      [...layouts].map(([template, layout]) => ({
        template,
        code: layout.code,
        guards: layout.guards,
        outerCode: layout.layouts.slice(1).flatMap((file) => layouts.get(file)?.code ?? []),
      })),
    ),
    pages: sites.flatMap((site) => [
      ...site.pages.map((page) => describe(page, site, false)),
      ...[...site.notFoundPages, ...site.errorPages].map((page) => describe(page, site, true)),
    ]),
  }
}

function describeActions(page: Page, hasDrafts: boolean): ActionInspection[] {
  return [...(page.actions?.values() ?? [])].map(({ name, record, once }) => {
    const { members } = listFields(page, name)
    return {
      name,
      hasRecord: record !== undefined,
      isGuardedByDrafts: hasDrafts && once !== false,
      reservedFields: JOURNEY_FIELDS.filter((field) => members.has(field)),
    }
  })
}

const listFields = (page: Page, action: string) => outlineField(getRootField(findSchema(page, action)))

const isGuard = ({ run }: Layer) => typeof run === 'function' && 'get' in run

function listQuery({ query, layouts }: Page, site: Site): FieldOutline | undefined {
  if (query === undefined) return undefined
  const schemas = [...layouts.flatMap((file) => site.layouts.get(file)?.query ?? []), query]
  const outlines = schemas.map((schema) => outlineField(getRootField(schema)))
  const isOpen = outlines.some(({ isOpen, members }) => isOpen || members.size === 0)
  return { isOpen, members: new Map(outlines.flatMap(({ members }) => [...members])), rest: outlines.at(-1)?.rest }
}

function findSchema({ actions }: Page, name: string): StandardSchema | undefined {
  try {
    return actions?.get(name)?.getSchema()
  } catch {
    // The schema cannot be made without a request, so its fields are not known.
    return undefined
  }
}
