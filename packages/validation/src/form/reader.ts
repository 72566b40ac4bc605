import { andThen, isObject, type MaybePromise } from '@pagewright/core'
import { Failure, type Voice } from '../messages/raw-issue.ts'
import { templatesOf } from '../messages/templates.ts'
import type { RuleParts, Source } from '../validator/check.ts'
import type { Rule } from '../validator/rule.ts'
import { sequence } from '../validator/sequence.ts'
import { type Kind, type Read, UNREADABLE } from './kind.ts'
import { Rejection } from './rejection.ts'

export interface FieldSettings {
  readonly kind: Kind
  readonly rules: readonly Rule[]
  readonly isRequired: boolean
  readonly fallback?: unknown
  readonly condition?: (input: unknown, siblings: unknown) => unknown
  readonly messages?: Record<string, string>
  readonly description?: string
}

export function isBlank(kind: Kind, raw: unknown): boolean {
  return kind.isBlank ? kind.isBlank(raw) : kind.parse(raw) === undefined
}

/** Joins the rules that `wanted` picks, so that an async one runs only on a value that passed the others. */
function joined(rules: readonly Rule[], wanted: (parts: RuleParts) => unknown): RuleParts['check'] | undefined {
  const steps = [false, true].flatMap((isAsync) =>
    rules.flatMap((rule) => {
      const parts = rule.select((parts) => Boolean(parts.isAsync) === isAsync && wanted(parts))
      return parts ? { parts, needsClean: isAsync } : []
    }),
  )
  return steps.length > 0 ? sequence(steps).check : undefined
}

function voiceOf({ kind, messages }: FieldSettings): Voice {
  const defaults = { isEmpty: kind.missing, ...Object.fromEntries(kind.unreadable ? [kind.unreadable] : []) }
  return { rule: kind.name, templates: templatesOf(`${kind.name}()`, defaults, messages), defaults, tokens: {} }
}

/** Makes the function that takes a field from raw input to its value. */
export function readerOf(settings: FieldSettings): Read {
  const { kind, rules, isRequired, fallback, condition } = settings
  const { parse, entriesOf, silence } = kind
  const voice = voiceOf(settings)
  const source: Source = { allowsPaths: false, read: kind.isBlank ? (raw) => raw : (raw) => parse(raw) ?? silence }
  const checkCount = entriesOf && joined(rules, (parts) => parts.onlyCounts)
  const checkValue = joined(rules, (parts) => !(entriesOf && parts.onlyCounts))
  const checkBlank = joined(rules, (parts) => parts.runsOnBlank)

  function reject(failures: Failure[]): Rejection {
    if (kind.isSecret) for (const failure of failures) failure.isSecret = true
    return new Rejection(failures)
  }

  function refuse(raw: unknown): Rejection {
    return reject([new Failure(voice, kind.unreadable?.[0] as string, raw)])
  }

  function conclude(outcome: MaybePromise<Failure[] | undefined>, value: unknown): unknown {
    return andThen(outcome, (failures) => (failures ? reject(failures) : value))
  }

  function judge(value: unknown, context: unknown): unknown {
    const outcome = checkValue?.(value, context, source)
    return outcome === undefined ? value : conclude(outcome, value)
  }

  function fallbackValue(): unknown {
    if (typeof fallback === 'function') return fallback()
    return isObject(fallback) && !(fallback instanceof Blob) ? structuredClone(fallback) : fallback
  }

  function readBlank(context: unknown): unknown {
    if (isRequired) return reject([new Failure(voice, 'isEmpty', undefined)])
    if (silence !== undefined) return judge(silence, context)
    if (checkBlank === undefined || fallback !== undefined) return fallbackValue()
    // Once a blank is known to be missing, that it is also too short tells the visitor nothing.
    return andThen(checkBlank(undefined, context, source), (failures) => {
      const missing = failures?.find(({ code }) => code === 'isEmpty')
      return failures && reject(missing ? [missing] : failures)
    })
  }

  function readScalar(raw: unknown, context: unknown): unknown {
    const value = parse(raw)
    if (value === undefined) return readBlank(context)
    return value === UNREADABLE ? refuse(raw) : judge(value, context)
  }

  function readMembers(raw: unknown, context: unknown, siblings: unknown): unknown {
    if (!isRequired && isBlank(kind, raw)) return readBlank(context)
    const entries = checkCount && entriesOf(raw)
    const miscounted = entries?.length ? checkCount?.(entries, context, source) : undefined
    if (miscounted) return conclude(miscounted, undefined)
    const value = parse(raw, context, siblings)
    if (value === undefined) return readBlank(context)
    if (value === UNREADABLE) return refuse(raw)
    return value instanceof Promise
      ? value.then((members) => judgeMembers(members, context))
      : judgeMembers(value, context)
  }

  function judgeMembers(members: unknown, context: unknown): unknown {
    return members instanceof Rejection ? members : judge(members, context)
  }

  const read: Read = kind.isBlank ? readMembers : readScalar
  if (condition === undefined) return read
  return (raw, context, siblings) => {
    if (condition(context ?? {}, siblings ?? context ?? {})) return read(raw, context, siblings)
    return fallback === undefined ? undefined : (silence ?? fallbackValue())
  }
}
