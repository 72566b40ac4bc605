import { type Description, getRootField } from '@pagewright/forms/internal'
import type { Page } from '../page/page.ts'
import type { Site } from './site.ts'

/** Removes the parameters that no `query` schema of the page or its layouts names, such as `utm_source`. */
export function keepDeclaredQuery(url: string, page: Page, site: Site): string {
  const start = url.indexOf('?')
  if (start === -1) return url
  const isDeclared = createQueryCheck(page, site)
  const pairs = url
    .slice(start + 1)
    .split('&')
    .filter((pair) => {
      const [name] = new URLSearchParams(pair).keys()
      return name !== undefined && isDeclared?.(name)
    })
  return url.slice(0, start) + (pairs.length > 0 ? `?${pairs.join('&')}` : '')
}

/** Returns a test of whether those schemas name a parameter, or `undefined` if there is no schema. */
export function createQueryCheck(page: Page, { layouts }: Site): ((name: string) => boolean) | undefined {
  const schemas = [page, ...page.layouts.map((file) => layouts.get(file))].flatMap((each) => each?.query ?? [])
  if (schemas.length === 0) return undefined
  return (name) => schemas.some((schema) => declares(getRootField(schema).description, name))
}

/** A record, or a schema that cannot be described, may take any name. */
function declares(description: Description, name: string): boolean {
  if (description.kind === 'union') return description.branches.some((branch) => declares(branch, name))
  if (description.kind !== 'group') return description.kind === 'unknown'
  const members = Object.keys(description.getMembers())
  if (members.length === 0) return description.getRest !== undefined
  return members.some((member) => name === member || name.startsWith(`${member}[`))
}
