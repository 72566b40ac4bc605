// The plugins describe themselves to the command through core's inspection contract.

import { INSPECT, type Inspection } from '@pagewright/core'
import { type AppInspection, UsageError } from '@pagewright/core/tools'
import type { LoadedApp } from './start.ts'

/** Looks at the decorators of every context, because an app can choose their names. */
export function inspectApp(...apps: LoadedApp[]): AppInspection {
  const contexts = apps.flatMap((app) => app.contexts)
  const decorators = contexts.flatMap((context) =>
    Object.values(Object.getOwnPropertyDescriptors(context)).map(({ value }) => value),
  )
  const inspections: Inspection[] = [...new Set(decorators)]
    .filter((decorator) => typeof decorator?.[INSPECT] === 'function')
    .map((decorator) => decorator[INSPECT]())
  const views = inspections.filter((each) => each.kind === 'views')
  if (views.some((each) => !('pluginHelpers' in each))) {
    throw new UsageError('@pagewright/views is older than the pagewright command. Install the same version of both.')
  }
  return {
    views,
    sites: inspections.filter((each) => each.kind === 'pages'),
    sessions: inspections.filter((each) => each.kind === 'session'),
    catalogs: inspections.filter((each) => each.kind === 'i18n'),
  }
}
