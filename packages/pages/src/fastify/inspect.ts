import type { PageInfo, PagesInspection, StandardSchema } from '@pagewright/core'
import { getRootField, suggestNames } from '@pagewright/forms/internal'
import type { Page } from '../page/page.ts'
import type { Site } from '../site/site.ts'

/** Describes the pages for the `pagewright` command. */
export function inspect(
  sites: readonly Site[],
  list: () => PageInfo[],
  listLoaded: (page: Page) => Page[],
): PagesInspection {
  const describe = (page: Page, isErrorPage: boolean) => ({
    template: page.template,
    code: page.code,
    guards: page.guards,
    layouts: page.layouts,
    listLayoutCode: () => listLoaded(page).flatMap(({ code }) => code ?? []),
    hasSiteLayout: page.hasSiteLayout,
    isErrorPage,
    suggestFields: (action: string, name: string) => suggestNames(getRootField(findSchema(page, action)), name),
  })

  return {
    kind: 'pages',
    list,
    dirs: sites.flatMap((site) => site.dirs),
    extensions: sites.flatMap((site) => site.extensions),
    layouts: sites.flatMap(({ layouts }) =>
      [...layouts].map(([template, layout]) => ({
        template,
        code: layout.code,
        outerCode: layout.layouts.slice(1).flatMap((file) => layouts.get(file)?.code ?? []),
      })),
    ),
    pages: sites.flatMap((site) => [
      ...site.pages.map((page) => describe(page, false)),
      ...[...site.notFoundPages, ...site.errorPages].map((page) => describe(page, true)),
    ]),
  }
}

function findSchema({ actions }: Page, name: string): StandardSchema | undefined {
  try {
    return actions?.get(name)?.getSchema()
  } catch {
    // The schema cannot be made without a request, so its fields are not known.
    return undefined
  }
}
