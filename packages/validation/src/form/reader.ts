import { andThen, type InputEncoding, type MaybePromise } from '@pagewright/core'
import { createField, type Description, type GroupField } from '@pagewright/forms/internal'
import { type MessageConfig, RawIssue } from '../messages/raw-issue.ts'
import { mergeTemplates } from '../messages/templates.ts'
import type { InputSource, RuleParts } from '../validator/check.ts'
import type { Rule } from '../validator/rule.ts'
import { sequence } from '../validator/sequence.ts'
import { InvalidValue } from './invalid-value.ts'
import { type FieldKind, type Read, UNREADABLE } from './kind.ts'
import { type FieldSettings, getDefault } from './settings.ts'

/** The steps that `read` takes for a scalar field that is filled in. Generated code calls them directly. */
export interface ScalarSteps {
  readonly parse: FieldKind['parse']
  readonly check: RuleParts['check'] | undefined
  getSource(encoding: InputEncoding | undefined): InputSource
  /** Turns what `check` found into the result of `read`. */
  settle(outcome: MaybePromise<RawIssue[] | undefined>, value: unknown): unknown
}

export interface Reader {
  readonly read: Read
  readonly steps?: ScalarSteps | undefined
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
export function createReader(settings: FieldSettings, describe: () => Description): Reader {
  const { kind, rules, isRequired, fallback, condition } = settings
  const { parse, listEntries, valueWhenAbsent } = kind
  const messageConfig = createMessageConfig(settings)
  const isGroup = kind.description.kind === 'group' || kind.description.kind === 'list'
  const createSource = (encoding: InputEncoding): InputSource => ({
    allowsPaths: false,
    read: isGroup ? (raw) => raw : (raw) => parse(raw, encoding) ?? valueWhenAbsent,
  })
  const [fromForm, fromData] = [createSource('form'), createSource('data')]
  const getSource = (encoding: InputEncoding | undefined) => (encoding === 'data' ? fromData : fromForm)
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

  function applyRules(value: unknown, context: unknown, encoding?: InputEncoding): unknown {
    const outcome = checkValue?.(value, context, getSource(encoding))
    return outcome === undefined ? value : acceptOrReject(outcome, value)
  }

  function readBlank(context: unknown): unknown {
    if (isRequired) return reject([new RawIssue(messageConfig, 'isEmpty', undefined)])
    if (valueWhenAbsent !== undefined) return applyRules(valueWhenAbsent, context)
    if (checkBlank === undefined || fallback !== undefined) return getDefault(settings)
    // If a rule reports the value as missing, other issues such as "too short" would not help the visitor.
    return andThen(checkBlank(undefined, context, fromForm), (issues) => {
      const missing = issues?.find(({ code }) => code === 'isEmpty')
      return issues && reject(missing ? [missing] : issues)
    })
  }

  const readScalar: Read = (raw, context, _siblings, encoding) => {
    const value = parse(raw, encoding)
    if (value === undefined) return readBlank(context)
    return value === UNREADABLE ? rejectUnreadable(raw) : applyRules(value, context, encoding)
  }

  const readMembers: Read = (raw, context, siblings, encoding) => {
    const value = parse(raw, encoding, context, siblings)
    if (value === UNREADABLE) return rejectUnreadable(raw)
    if (value === undefined) return readEmptyList(context, encoding)
    return value instanceof Promise
      ? value.then((members) => applyRulesToGroup(members, context))
      : applyRulesToGroup(value, context)
  }

  function applyRulesToGroup(members: unknown, context: unknown): unknown {
    return members instanceof InvalidValue ? members : applyRules(members, context)
  }

  const readForm: Read = (raw, context, siblings, encoding) => {
    const isLeftOut = !isRequired && (createField(describe()) as GroupField).isLeftOut(raw, encoding === 'form')
    return isLeftOut ? readBlank(context) : readMembers(raw, context, siblings, encoding)
  }

  const readList: Read = (raw, context, siblings, encoding) => {
    const entries = checkCount && listEntries(raw, encoding)
    const countIssues = entries?.length ? checkCount?.(entries, context, fromForm) : undefined
    if (countIssues) return acceptOrReject(countIssues, undefined)
    return readMembers(raw, context, siblings, encoding)
  }

  /** A form shows the default of a list ticked, so a post without it has unticked it. */
  function readEmptyList(context: unknown, encoding: InputEncoding | undefined): unknown {
    if (encoding !== 'form' || fallback === undefined) return readBlank(context)
    return andThen(getDefault(settings), (preset) => {
      if (Array.isArray(preset) && preset.length === 0) return preset
      return andThen(checkCount?.([], context, fromForm), (issues) =>
        issues ? reject(issues) : applyRules([], context),
      )
    })
  }

  const read = listEntries ? readList : isGroup ? readForm : readScalar
  if (condition === undefined) {
    return { read, steps: isGroup ? undefined : { parse, check: checkValue, getSource, settle: acceptOrReject } }
  }
  const readIfApplies: Read = (raw, context, siblings, encoding) => {
    if (condition(context ?? {}, siblings ?? context ?? {})) return read(raw, context, siblings, encoding)
    return fallback === undefined ? undefined : (valueWhenAbsent ?? getDefault(settings))
  }
  return { read: readIfApplies }
}
