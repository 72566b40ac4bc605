import type { Field } from './forms/field.ts'
import { pathOf } from './forms/names.ts'
import type { Page } from './page.ts'
import type { Site } from './site.ts'

/** Where the `pagewright` command asks a plugin about itself. It is no API for apps. */
export const INSPECT = Symbol.for('pagewright.inspect')

export function inspect(sites: readonly Site[]) {
  const describe = (page: Page, isErrorPage: boolean) => ({
    template: page.template,
    code: page.code,
    guards: page.guards,
    layouts: page.layouts,
    hasSiteLayout: page.hasSiteLayout,
    isErrorPage,
    /** The names beside the first step of `name` that its action's schema lacks, or nothing if it has them all. */
    missField: (action: string, name: string) => miss(page.actions?.get(action)?.fields, pathOf(name)),
  })

  return {
    kind: 'pages',
    dirs: sites.flatMap((site) => site.dirs),
    extensions: sites.flatMap((site) => site.extensions),
    pages: sites.flatMap((site) => [
      ...site.pages.map((page) => describe(page, false)),
      ...[...site.notFoundPages, ...site.errorPages].map((page) => describe(page, true)),
    ]),
  }
}

function miss(field: Field | undefined, [step, ...rest]: string[]): string[] | undefined {
  if (field?.type === undefined || step === undefined) return undefined
  const isOpen = field.type === 'object' && (field.names.length === 0 || field.child().type !== undefined)
  const isKnown = field.type === 'array' ? /^\d+$/.test(step) : isOpen || field.names.includes(step)
  return isKnown ? miss(field.child(step), rest) : field.names
}
