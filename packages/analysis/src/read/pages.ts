import type { PageInspection } from '@pagewright/core'
import type { Project } from './project.ts'

/** The page that `url()` takes this name for. */
export function findPage(name: string, { app }: Project): PageInspection | undefined {
  const key = name.normalize('NFC').replace(/^\//, '')
  return app.sites.flatMap(({ pages }) => pages).find(({ route }) => route?.names.includes(key))
}
