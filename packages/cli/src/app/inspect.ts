// The plugins describe themselves to the command through core's inspection contract.

import {
  type I18nInspection,
  INSPECT,
  type Inspection,
  type PagesInspection,
  type SessionInspection,
  type ViewsInspection,
} from '@pagewright/core'
import type { AnyNode } from 'acorn'
import { UsageError } from '../errors.ts'
import type { LoadedApp } from './start.ts'

/** One entry for each registration of a plugin. */
export interface AppInspection {
  readonly views: readonly ViewsInspection<AnyNode>[]
  readonly sites: readonly PagesInspection[]
  readonly sessions: readonly SessionInspection[]
  readonly catalogs: readonly I18nInspection[]
}

/** Looks at the decorators of every context, because an app can choose their names. */
export function inspectApp({ contexts }: LoadedApp): AppInspection {
  const decorators = contexts.flatMap((context) =>
    Object.values(Object.getOwnPropertyDescriptors(context)).map(({ value }) => value),
  )
  const inspections: Inspection<AnyNode>[] = [...new Set(decorators)]
    .filter((decorator) => typeof decorator?.[INSPECT] === 'function')
    .map((decorator) => decorator[INSPECT]())
  const views = inspections.filter((each) => each.kind === 'views')
  if (views.some((each) => !('options' in each))) {
    throw new UsageError('@pagewright/views is older than the pagewright command. Install the same version of both.')
  }
  return {
    views,
    sites: inspections.filter((each) => each.kind === 'pages'),
    sessions: inspections.filter((each) => each.kind === 'session'),
    catalogs: inspections.filter((each) => each.kind === 'i18n'),
  }
}

/** The code-behinds and guards. The pages plugin imports them, so no import in the app's source leads to them. */
export function listPageCode({ sites }: AppInspection): string[] {
  return sites.flatMap(({ pages, layouts }) => [
    ...pages.flatMap(({ code, guards }) => [code ?? [], guards].flat()),
    ...layouts.flatMap(({ code }) => code ?? []),
  ])
}
