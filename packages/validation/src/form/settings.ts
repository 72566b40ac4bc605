import { isObject } from '@pagewright/core'
import { UsageError } from '../errors.ts'
import { type Rule, type RuleLike, toRule } from '../validator/rule.ts'
import type { FieldKind } from './content.ts'
import { checkReadFields } from './early-rules.ts'

/** All that a field's factory and its methods have set. */
export interface FieldSettings {
  readonly kind: FieldKind
  readonly rules: readonly Rule[]
  readonly isRequired: boolean
  /** A blank is `null`. A field that was not sent at all is too, unless it is optional. */
  readonly isNullable?: boolean
  readonly fallback?: unknown
  readonly condition?: (input: unknown, siblings: unknown) => unknown
  readonly messages?: Record<string, string>
  readonly description?: string
}

export function createSettings(kind: FieldKind, given: readonly RuleLike[]): FieldSettings {
  const rules = given.map((rule) => toRule(rule, `${kind.name}()`))
  const locale = kind.localize && findInRules(rules, 'locale')
  const replacement = (kind.timeZone || kind.name === 'time') && findInRules(rules, 'ruleForDates')
  if (replacement)
    throw new UsageError(
      `${kind.name}()`,
      `has a rule for numbers, which would refuse every value. Use ${replacement}()`,
    )
  checkReadFields(kind, rules)
  return {
    kind: (locale && kind.localize?.({ locale })) || withNormalizing(kind, rules),
    rules,
    isRequired: kind.valueWhenAbsent === undefined,
  }
}

function withNormalizing(kind: FieldKind, rules: readonly Rule[]): FieldKind {
  const rewrites = new Set<(text: string) => string>()
  for (const rule of rules) rule.select(({ normalize }) => normalize && rewrites.add(normalize))
  return [...rewrites].reduce((each, rewrite) => each.normalize?.(rewrite) ?? each, kind)
}

function findInRules(rules: readonly Rule[], key: 'locale' | 'ruleForDates'): string | undefined {
  const found: (string | undefined)[] = []
  for (const rule of rules) rule.select((parts) => found.push(parts[key]))
  return found.find(Boolean)
}

export function getDefault({ fallback }: FieldSettings): unknown {
  if (typeof fallback === 'function') return fallback()
  return isObject(fallback) && !(fallback instanceof Blob) ? structuredClone(fallback) : fallback
}
