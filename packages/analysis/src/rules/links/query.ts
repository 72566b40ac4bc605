// Checks the query of `url()` against the schema of its page.
import type { FieldOutline, PageInspection } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import { suggestNames } from '../../read/field-names.ts'
import { listAlternatives, listProperties, readStringLiteral } from '../../read/syntax.ts'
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

/** For scripts. In a template, TypeScript is asked, which also knows the values that are no literals. */
export function checkQueryLiterals(values: AnyNode | undefined, page: PageInspection): [AnyNode, string][] {
  const query = page.listQuery?.()
  return listProperties(values).flatMap(({ name, value: given }) => {
    const field = query?.members.get(name)
    const value = field?.value ?? field?.row?.value
    return listAlternatives(given).flatMap((node): [AnyNode, string][] => {
      const text = node.type === 'Literal' ? String(node.value ?? '') : readStringLiteral(node)
      if (!text || value === undefined) return []
      const isNumber = value.kind === 'number' || value.kind === 'decimal'
      const fits = isNumber ? fitsType('number', text) : (value.choices?.includes(text) ?? true)
      return fits ? [] : [[node, describeMisfit(name, value)]]
    })
  })
}
