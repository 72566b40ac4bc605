import { type PageInfo, type PagesInspection, parseFieldName } from '@pagewright/core'
import type { Field } from '../forms/field.ts'
import type { Page } from '../page/page.ts'
import type { Site } from '../site/site.ts'

/** Describes the pages for the `pagewright` command. */
export function inspect(sites: readonly Site[], list: () => PageInfo[]): PagesInspection {
  const describe = (page: Page, isErrorPage: boolean) => ({
    template: page.template,
    code: page.code,
    guards: page.guards,
    layouts: page.layouts,
    hasSiteLayout: page.hasSiteLayout,
    isErrorPage,
    suggestFields: (action: string, name: string) =>
      suggestFields(page.actions?.get(action)?.fields, parseFieldName(name)),
  })

  return {
    kind: 'pages',
    list,
    dirs: sites.flatMap((site) => site.dirs),
    extensions: sites.flatMap((site) => site.extensions),
    pages: sites.flatMap((site) => [
      ...site.pages.map((page) => describe(page, false)),
      ...[...site.notFoundPages, ...site.errorPages].map((page) => describe(page, true)),
    ]),
  }
}

function suggestFields(field: Field | undefined, [step, ...rest]: string[]): string[] | undefined {
  if (field?.type === undefined || step === undefined) return undefined
  const isOpen = field.type === 'object' && (field.names.length === 0 || field.child().type !== undefined)
  const isKnown = field.type === 'array' ? /^\d+$/.test(step) : isOpen || field.names.includes(step)
  return isKnown ? suggestFields(field.child(step), rest) : field.names
}
