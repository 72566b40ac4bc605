import { andThen, type MaybePromise } from '@pagewright/core'
import { type Description, type GroupField, isBlankText } from '@pagewright/forms/internal'
import { type MessageConfig, RawIssue } from '../messages/raw-issue.ts'
import { mergeTemplates } from '../messages/templates.ts'
import type { InputSource, RuleParts, RunOptions } from '../validator/check.ts'
import type { Rule } from '../validator/rule.ts'
import { sequence } from '../validator/sequence.ts'
import { type FieldKind, type Read, UNREADABLE } from './content.ts'
import { listReadFields } from './early-rules.ts'
import { InvalidValue } from './invalid-value.ts'
import { type FieldSettings, getDefault } from './settings.ts'
import { createModelGetter } from './visitor-field.ts'

/** The steps that `read` takes for a scalar field that is filled in. Generated code calls them directly. */
export interface ScalarSteps {
  readonly parse: FieldKind['parse']
  readonly check: RuleParts['check'] | undefined
  readonly source: InputSource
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
  const own = [kind.unreadable, kind.specialCase].flatMap((each) => (each ? [[each[0], each[1]] as const] : []))
  const defaults = { isEmpty: kind.missing, ...Object.fromEntries(own) }
  return { rule: kind.name, templates: mergeTemplates(`${kind.name}()`, defaults, messages), defaults, tokens: {} }
}

/** Whether the blank of a nullable field is `null`. A control that was not sent leaves a stored value alone, if it may. */
function isCleared({ kind, isRequired, fallback }: FieldSettings, raw: unknown, run: RunOptions | undefined): boolean {
  const control = kind.description.kind
  // An unticked checkbox is false. Only a blank, as from a select, is "unknown".
  if (control === 'boolean') return raw !== undefined && isBlankText(Array.isArray(raw) ? raw.at(-1) : raw)
  if (raw !== undefined || isRequired) return true
  // Checkboxes, rows and radio buttons send nothing when they are empty.
  const sendsNothing = control === 'list' || control === 'group' || (control === 'choice' && fallback !== undefined)
  return sendsNothing && run?.encoding === 'form'
}

/** Creates the function that turns a field's raw input into its value. */
export function createReader(settings: FieldSettings, describe: () => Description): Reader {
  const { kind, rules, isRequired, isNullable, fallback, condition } = settings
  const { parse, listEntries, valueWhenAbsent } = kind
  const messageConfig = createMessageConfig(settings)
  const isGroup = kind.description.kind === 'group' || kind.description.kind === 'list'
  const source: InputSource = {
    allowsPaths: false,
    read: isGroup ? (raw) => raw : (raw, run) => parse(raw, run) ?? valueWhenAbsent,
    timeZone: kind.timeZone,
    isDecimal: kind.name === 'decimal',
  }
  const getModel = createModelGetter<GroupField>(describe)
  const checkCount = listEntries && joinRules(rules, (parts) => parts.onlyCounts)
  const checkValue = joinRules(rules, (parts) => !(listEntries && parts.onlyCounts))
  const checkBlank = joinRules(rules, (parts) => parts.runsOnBlank)
  const hasEarlyRules = listReadFields(rules).length > 0

  function reject(issues: RawIssue[]): InvalidValue {
    if (kind.isSecret) for (const issue of issues) issue.isSecret = true
    return new InvalidValue(issues)
  }

  function rejectUnreadable(raw: unknown): InvalidValue {
    const [code] = (kind.specialCase?.[2](raw) ? kind.specialCase : kind.unreadable) ?? []
    return reject([new RawIssue(messageConfig, code as string, raw)])
  }

  function acceptOrReject(outcome: MaybePromise<RawIssue[] | undefined>, value: unknown): unknown {
    return andThen(outcome, (issues) => {
      if (!issues) return value
      if (kind.writeToken) for (const issue of issues) issue.writeToken = kind.writeToken
      return reject(issues)
    })
  }

  function applyRules(value: unknown, context: unknown, run: RunOptions | undefined): unknown {
    const outcome = checkValue?.(value, context, source, run)
    return outcome === undefined ? value : acceptOrReject(outcome, value)
  }

  function readBlank(raw: unknown, context: unknown, run: RunOptions | undefined): unknown {
    if (isNullable && isCleared(settings, raw, run)) return applyRulesToBlank(null, context, run)
    if (isRequired) return reject([new RawIssue(messageConfig, 'isEmpty', undefined)])
    if (valueWhenAbsent !== undefined) return applyRules(valueWhenAbsent, context, run)
    return fallback === undefined ? applyRulesToBlank(undefined, context, run) : getDefault(settings)
  }

  function applyRulesToBlank(blank: null | undefined, context: unknown, run: RunOptions | undefined): unknown {
    if (checkBlank === undefined) return blank
    // If a rule reports the value as missing, other issues such as "too short" would not help the visitor.
    return andThen(checkBlank(undefined, context, source, run), (issues) => {
      const missing = issues?.find(({ code }) => code === 'isEmpty')
      return issues ? reject(missing ? [missing] : issues) : blank
    })
  }

  const readScalar: Read = (raw, context, _siblings, run) => {
    const value = parse(raw, run)
    if (value === undefined) return readBlank(raw, context, run)
    return value === UNREADABLE ? rejectUnreadable(raw) : applyRules(value, context, run)
  }

  const readMembers: Read = (raw, context, siblings, run) => {
    const value = parse(raw, run, context, siblings)
    if (value === UNREADABLE) return rejectUnreadable(raw)
    if (value === undefined) return readEmptyList(raw, context, run)
    return value instanceof Promise
      ? value.then((members) => applyRulesToGroup(members, context, run))
      : applyRulesToGroup(value, context, run)
  }

  function applyRulesToGroup(members: unknown, context: unknown, run: RunOptions | undefined): unknown {
    if (!(members instanceof InvalidValue)) return applyRules(members, context, run)
    return hasEarlyRules ? applyEarlyRules(members, context, run) : members
  }

  /** Runs the rules that read only fields which have passed. */
  function applyEarlyRules(invalid: InvalidValue, context: unknown, run: RunOptions | undefined): unknown {
    const failed = new Set(invalid.issues.map(({ path }) => path[0]))
    const check = joinRules(rules, ({ reads }) => reads?.every((name) => !failed.has(name)))
    return andThen(check?.(invalid.passed, context, source, run), (issues) =>
      issues ? new InvalidValue([...invalid.issues, ...issues]) : invalid,
    )
  }

  const readForm: Read = (raw, context, siblings, run) => {
    const isLeftOut = (!isRequired || isNullable) && getModel(run).isLeftOut(raw, run?.encoding === 'form')
    return isLeftOut ? readBlank(raw, context, run) : readMembers(raw, context, siblings, run)
  }

  const readList: Read = (raw, context, siblings, run) => {
    const entries = checkCount && listEntries(raw, run)
    const countIssues = entries?.length ? checkCount?.(entries, context, source, run) : undefined
    if (countIssues) return acceptOrReject(countIssues, undefined)
    return readMembers(raw, context, siblings, run)
  }

  /** A form shows the default of a list ticked, so a post without it has unticked it. */
  function readEmptyList(raw: unknown, context: unknown, run: RunOptions | undefined): unknown {
    if (run?.encoding !== 'form' || fallback === undefined || isNullable) return readBlank(raw, context, run)
    return andThen(getDefault(settings), (preset) => {
      if (Array.isArray(preset) && preset.length === 0) return preset
      return andThen(checkCount?.([], context, source, run), (issues) =>
        issues ? reject(issues) : applyRules([], context, run),
      )
    })
  }

  const read = listEntries ? readList : isGroup ? readForm : readScalar
  if (condition === undefined) {
    return { read, steps: isGroup ? undefined : { parse, check: checkValue, source, settle: acceptOrReject } }
  }
  const readIfApplies: Read = (raw, context, siblings, run) => {
    if (condition(context ?? {}, siblings ?? context ?? {})) return read(raw, context, siblings, run)
    return fallback === undefined ? undefined : (valueWhenAbsent ?? getDefault(settings))
  }
  return { read: readIfApplies }
}
