// The plugins describe themselves to the command through core's inspection contract.

import {
  INSPECT,
  type Inspection,
  type PagesInspection,
  type SessionInspection,
  type ViewsInspection,
} from '@pagewright/core'
import type { AnyNode } from 'acorn'
import type { LoadedApp } from './start.ts'

/** One entry for each registration of a plugin. */
export interface AppInspection {
  readonly views: readonly ViewsInspection<AnyNode>[]
  readonly sites: readonly PagesInspection[]
  readonly sessions: readonly SessionInspection[]
}

/** Looks at the decorators of every context, because an app can choose their names. */
export function inspectApp({ contexts }: LoadedApp): AppInspection {
  const decorators = contexts.flatMap((context) =>
    Object.values(Object.getOwnPropertyDescriptors(context)).map(({ value }) => value),
  )
  const inspections: Inspection<AnyNode>[] = [...new Set(decorators)]
    .filter((decorator) => typeof decorator?.[INSPECT] === 'function')
    .map((decorator) => decorator[INSPECT]())
  return {
    views: inspections.filter((each) => each.kind === 'views'),
    sites: inspections.filter((each) => each.kind === 'pages'),
    sessions: inspections.filter((each) => each.kind === 'session'),
  }
}
