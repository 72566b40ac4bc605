import { isObject } from '@pagewright/core'
import { NumberField } from '@pagewright/forms/internal'
import { UsageError } from '../errors.ts'
import type { RuleParts } from '../validator/check.ts'
import { type Rule, type RuleLike, toRule } from '../validator/rule.ts'
import { checkReadFields } from './early-rules.ts'
import type { ReadingField, Wording } from './reading.ts'

/** All that a field's factory and its methods have set. */
export interface FieldSettings {
  /** Reads the input. Its description has neither the rules nor the modifiers below, which `describe.ts` adds. */
  readonly field: ReadingField
  readonly wording: Wording
  readonly rules: readonly Rule[]
  /** How the rules want the text rewritten before they see it. */
  readonly rewrites: readonly ((text: string) => string)[]
  readonly isRequired: boolean
  /** A blank is `null`. A field that was not sent at all is too, unless it is optional. */
  readonly isNullable?: boolean
  readonly fallback?: unknown
  readonly condition?: (input: unknown, siblings: unknown) => unknown
  readonly messages?: Record<string, string>
  readonly description?: string
}

export function createSettings(field: ReadingField, wording: Wording, given: readonly RuleLike[]): FieldSettings {
  const owner = `${wording.name}()`
  const rules = given.map((rule) => toRule(rule, owner))
  const [replacement] = listInRules(rules, 'ruleForDates')
  if (field.isTime && replacement)
    throw new UsageError(owner, `has a rule for numbers, which would refuse every value. Use ${replacement}()`)
  checkReadFields(owner, field, rules)
  const [locale] = listInRules(rules, 'locale')
  return {
    field: locale && field instanceof NumberField ? field.withNotation({ locale }) : field,
    wording,
    rules,
    rewrites: field.isRewritable ? listInRules(rules, 'normalize') : [],
    isRequired: field.valueWhenAbsent === undefined,
  }
}

/** The different values that the rules have for one of their parts, those inside chains too. */
function listInRules<Key extends keyof RuleParts>(rules: readonly Rule[], key: Key): NonNullable<RuleParts[Key]>[] {
  const found = new Set<NonNullable<RuleParts[Key]>>()
  for (const rule of rules) rule.select(({ [key]: value }) => value && found.add(value))
  return [...found]
}

export function getDefault({ fallback }: FieldSettings): unknown {
  if (typeof fallback === 'function') return fallback()
  return isObject(fallback) && !(fallback instanceof Blob) ? structuredClone(fallback) : fallback
}
