// Checks the query of a link against the schema of its page.
import type { FieldOutline, PageInspection } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import type { Problem } from '../../problem.ts'
import { suggestNames } from '../../read/field-names.ts'
import { findNearName, formatGuess } from '../../read/near-name.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { listLeaves } from '../../read/snippets.ts'
import { listProperties, readStringLiteral } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'
import { describeMisfit } from '../../types/field-values.ts'
import { fitsType } from './routes.ts'

/** Analytics read these, and no page does. */
const TRACKING = /^utm_/

export function checkQueryKeys(values: AnyNode | undefined, page: PageInspection, name: string): [AnyNode, string][] {
  const query = page.listQuery?.()
  return listProperties(query && values).flatMap(({ name: given, key }): [AnyNode, string][] => {
    const isOther = TRACKING.test(given) || page.params.some((param) => param.name === given)
    const known = isOther ? undefined : suggestNames(query as FieldOutline, given)
    return known ? [[key, `The page "${name}" has no "${given}" in its query. It has: ${known.join(', ')}.`]] : []
  })
}

/** A page may read more than its schema has from `request.query`, so only a name that is nearly one of those is wrong. */
export function describeMisspeltKey(key: string, page: PageInspection): string | undefined {
  const query = page.listQuery?.()
  const guess = findNearName(key, (query && suggestNames(query, key)) ?? [])
  return guess && `The page has no "${key}" in its query.${formatGuess(guess)}`
}

/** Checks what the types of `withQuery()` and `paginate()` let through. */
export function checkOwnQuery(template: Template, project: Project): Problem[] {
  const { analysis, page } = template
  if (!page?.hasQuery) return []
  const calls = analysis.findCalls('withQuery', 'paginate').filter(({ helper }) => isBuiltIn(helper, template, project))
  const found = calls.flatMap(({ helper, call: { arguments: args } }): [AnyNode, string][] => {
    if (helper === 'withQuery') return checkQueryLiterals(args[0], page, ({ value }) => value?.kind !== 'choice')
    const param = listProperties(args[0]).find(({ name }) => name === 'param')?.value
    const message = param && describeMisspeltKey(readStringLiteral(param) ?? '', page)
    return message ? [[param, message]] : []
  })
  return found.map(([node, message]) => createWarning(template, node.start, message))
}

/** For `url()` in a template TypeScript is asked instead, which also knows the values that are no literals. */
export function checkQueryLiterals(
  values: AnyNode | undefined,
  page: PageInspection,
  isChecked = (_field: FieldOutline) => true,
): [AnyNode, string][] {
  const query = page.listQuery?.()
  return listProperties(values).flatMap(({ name, value: given }) => {
    const field = query?.members.get(name)
    const value = field?.value ?? field?.row?.value
    if (!field || !isChecked(field)) return []
    return listLeaves(given).flatMap(({ node, path }): [AnyNode, string][] => {
      const text = node.type === 'Literal' ? String(node.value ?? '') : readStringLiteral(node)
      if (!text || value === undefined || path.some((step) => step !== 0)) return []
      const isNumber = value.kind === 'number' || value.kind === 'decimal'
      const fits = isNumber ? fitsType('number', text) : (value.choices?.includes(text) ?? true)
      return fits ? [] : [[node, describeMisfit(name, value)]]
    })
  })
}
