import { isObject } from '@pagewright/core'
import { type Rule, type RuleLike, toRule } from '../validator/rule.ts'
import type { FieldKind } from './kind.ts'

/** All that a field's factory and its methods have set. */
export interface FieldSettings {
  readonly kind: FieldKind
  readonly rules: readonly Rule[]
  readonly isRequired: boolean
  readonly fallback?: unknown
  readonly condition?: (input: unknown, siblings: unknown) => unknown
  readonly messages?: Record<string, string>
  readonly description?: string
}

export function createSettings(kind: FieldKind, given: readonly RuleLike[]): FieldSettings {
  const rules = given.map((rule) => toRule(rule, `${kind.name}()`))
  const locale = kind.localize && findLocale(rules)
  return { kind: (locale && kind.localize?.(locale)) || kind, rules, isRequired: kind.valueWhenAbsent === undefined }
}

function findLocale(rules: readonly Rule[]): string | undefined {
  const locales: (string | undefined)[] = []
  for (const rule of rules) rule.select((parts) => locales.push(parts.locale))
  return locales.find(Boolean)
}

export function getDefault({ fallback }: FieldSettings): unknown {
  if (typeof fallback === 'function') return fallback()
  return isObject(fallback) && !(fallback instanceof Blob) ? structuredClone(fallback) : fallback
}
