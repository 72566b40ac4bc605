import { andThen, isObject, type MaybePromise } from '@pagewright/core'
import { type MessageConfig, RawIssue } from '../messages/raw-issue.ts'
import { mergeTemplates } from '../messages/templates.ts'
import type { InputSource, RuleParts } from '../validator/check.ts'
import type { Rule } from '../validator/rule.ts'
import { sequence } from '../validator/sequence.ts'
import { InvalidValue } from './invalid-value.ts'
import { type FieldKind, type Read, UNREADABLE } from './kind.ts'

export interface FieldSettings {
  readonly kind: FieldKind
  readonly rules: readonly Rule[]
  readonly isRequired: boolean
  readonly fallback?: unknown
  readonly condition?: (input: unknown, siblings: unknown) => unknown
  readonly messages?: Record<string, string>
  readonly description?: string
}

export function isBlank(kind: FieldKind, raw: unknown): boolean {
  return kind.isBlank ? kind.isBlank(raw) : kind.parse(raw) === undefined
}

/** Joins the rules that `wanted` accepts. Async rules come last, and run only if the value has passed so far. */
function joinRules(rules: readonly Rule[], wanted: (parts: RuleParts) => unknown): RuleParts['check'] | undefined {
  const steps = [false, true].flatMap((isAsync) =>
    rules.flatMap((rule) => {
      const parts = rule.select((parts) => Boolean(parts.isAsync) === isAsync && wanted(parts))
      return parts ? { parts, skipAfterFailure: isAsync } : []
    }),
  )
  return steps.length > 0 ? sequence(steps).check : undefined
}

function createMessageConfig({ kind, messages }: FieldSettings): MessageConfig {
  const defaults = { isEmpty: kind.missing, ...Object.fromEntries(kind.unreadable ? [kind.unreadable] : []) }
  return { rule: kind.name, templates: mergeTemplates(`${kind.name}()`, defaults, messages), defaults, tokens: {} }
}

/** Creates the function that turns a field's raw input into its value. */
export function createReader(settings: FieldSettings): Read {
  const { kind, rules, isRequired, fallback, condition } = settings
  const { parse, listEntries, valueWhenAbsent } = kind
  const messageConfig = createMessageConfig(settings)
  const source: InputSource = {
    allowsPaths: false,
    read: kind.isBlank ? (raw) => raw : (raw) => parse(raw) ?? valueWhenAbsent,
  }
  const checkCount = listEntries && joinRules(rules, (parts) => parts.onlyCounts)
  const checkValue = joinRules(rules, (parts) => !(listEntries && parts.onlyCounts))
  const checkBlank = joinRules(rules, (parts) => parts.runsOnBlank)

  function reject(issues: RawIssue[]): InvalidValue {
    if (kind.isSecret) for (const issue of issues) issue.isSecret = true
    return new InvalidValue(issues)
  }

  function rejectUnreadable(raw: unknown): InvalidValue {
    return reject([new RawIssue(messageConfig, kind.unreadable?.[0] as string, raw)])
  }

  function acceptOrReject(outcome: MaybePromise<RawIssue[] | undefined>, value: unknown): unknown {
    return andThen(outcome, (issues) => (issues ? reject(issues) : value))
  }

  function applyRules(value: unknown, context: unknown): unknown {
    const outcome = checkValue?.(value, context, source)
    return outcome === undefined ? value : acceptOrReject(outcome, value)
  }

  function getDefault(): unknown {
    if (typeof fallback === 'function') return fallback()
    return isObject(fallback) && !(fallback instanceof Blob) ? structuredClone(fallback) : fallback
  }

  function readBlank(context: unknown): unknown {
    if (isRequired) return reject([new RawIssue(messageConfig, 'isEmpty', undefined)])
    if (valueWhenAbsent !== undefined) return applyRules(valueWhenAbsent, context)
    if (checkBlank === undefined || fallback !== undefined) return getDefault()
    // If a rule reports the value as missing, other issues such as "too short" would not help the visitor.
    return andThen(checkBlank(undefined, context, source), (issues) => {
      const missing = issues?.find(({ code }) => code === 'isEmpty')
      return issues && reject(missing ? [missing] : issues)
    })
  }

  function readScalar(raw: unknown, context: unknown): unknown {
    const value = parse(raw)
    if (value === undefined) return readBlank(context)
    return value === UNREADABLE ? rejectUnreadable(raw) : applyRules(value, context)
  }

  function readGroup(raw: unknown, context: unknown, siblings: unknown): unknown {
    if (!isRequired && isBlank(kind, raw)) return readBlank(context)
    const entries = checkCount && listEntries(raw)
    const countIssues = entries?.length ? checkCount?.(entries, context, source) : undefined
    if (countIssues) return acceptOrReject(countIssues, undefined)
    const value = parse(raw, context, siblings)
    if (value === undefined) return readBlank(context)
    if (value === UNREADABLE) return rejectUnreadable(raw)
    return value instanceof Promise
      ? value.then((members) => applyRulesToGroup(members, context))
      : applyRulesToGroup(value, context)
  }

  function applyRulesToGroup(members: unknown, context: unknown): unknown {
    return members instanceof InvalidValue ? members : applyRules(members, context)
  }

  const read: Read = kind.isBlank ? readGroup : readScalar
  if (condition === undefined) return read
  return (raw, context, siblings) => {
    if (condition(context ?? {}, siblings ?? context ?? {})) return read(raw, context, siblings)
    return fallback === undefined ? undefined : (valueWhenAbsent ?? getDefault())
  }
}
