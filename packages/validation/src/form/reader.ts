import { andThen, type MaybePromise } from '@pagewright/core'
import {
  CONTROLS,
  createField,
  DecimalField,
  type Description,
  GroupField,
  isBlankText,
  ListField,
  UNREADABLE,
} from '@pagewright/forms/internal'
import { type MessageConfig, RawIssue } from '../messages/raw-issue.ts'
import { mergeTemplates } from '../messages/templates.ts'
import type { InputSource, RuleParts, RunOptions } from '../validator/check.ts'
import type { Rule } from '../validator/rule.ts'
import { sequence } from '../validator/sequence.ts'
import { listReadFields } from './early-rules.ts'
import { InvalidValue } from './invalid-value.ts'
import type { Read } from './reading.ts'
import { type FieldSettings, getDefault } from './settings.ts'
import { createVisitorFieldGetter } from './visitor-field.ts'

type Parse = (raw: unknown, run: RunOptions | undefined, context?: unknown, siblings?: unknown) => unknown

/** The steps that `read` takes for a scalar field that is filled in. Generated code calls them directly. */
export interface ScalarSteps {
  readonly parse: Parse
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

function createMessageConfig({ wording, messages }: FieldSettings): MessageConfig {
  const { name, missing, unreadable, specialCase } = wording
  const own = [unreadable, specialCase].flatMap((each) => (each ? [[each[0], each[1]] as const] : []))
  const defaults = { isEmpty: missing, ...Object.fromEntries(own) }
  return { rule: name, templates: mergeTemplates(`${name}()`, defaults, messages), defaults, tokens: {} }
}

/** The field's own reading, followed by the rewrites that its rules ask for. */
function createParse({ field, rewrites }: FieldSettings): Parse {
  // V8 inlines a bound method. An arrow function here would be shared by all kinds, and so could not be tuned to one.
  const parse: Parse = field.readValue.bind(field)
  if (rewrites.length === 0) return parse
  return (raw, run) => {
    let text = parse(raw, run)
    for (const rewrite of rewrites) if (typeof text === 'string') text = rewrite(text)
    return text
  }
}

/**
 * Whether a blank makes a nullable field `null`. An optional field that was not sent at all is left out instead, so that
 * a disabled control does not clear a stored value.
 */
function isCleared({ field, isRequired, fallback }: FieldSettings, raw: unknown, run: RunOptions | undefined): boolean {
  // An unticked checkbox is false. Only a blank, as from a select, is "unknown".
  if (field.valueWhenAbsent !== undefined)
    return raw !== undefined && isBlankText(Array.isArray(raw) ? raw.at(-1) : raw)
  if (raw !== undefined || isRequired) return true
  // Some controls send nothing when they are empty. For radio buttons that matters only if a default would take over.
  const { whenEmpty } = CONTROLS[field.kind.control]
  const sendsNothing = whenEmpty === 'sendsNothing' || (whenEmpty === 'sendsEither' && fallback !== undefined)
  return sendsNothing && run?.encoding === 'form'
}

/** Creates the function that turns a field's raw input into its value. */
export function createReader(settings: FieldSettings, describe: () => Description): Reader {
  const { field, wording, rules, isRequired, isNullable, fallback, condition } = settings
  const { valueWhenAbsent } = field
  const parse = createParse(settings)
  const writeToken = field.formatBound?.bind(field)
  const messageConfig = createMessageConfig(settings)
  const isList = field instanceof ListField
  const isScalar = !isList && !(field instanceof GroupField)
  const source: InputSource = {
    allowsPaths: false,
    read: isScalar ? (raw, run) => parse(raw, run) ?? valueWhenAbsent : (raw) => raw,
    timeZone: field.timeZone,
    isDecimal: field instanceof DecimalField,
  }
  const getGroup = createVisitorFieldGetter(() => createField(describe()) as GroupField)
  const checkCount = isList ? joinRules(rules, (parts) => parts.onlyCounts) : undefined
  const checkValue = joinRules(rules, (parts) => !(isList && parts.onlyCounts))
  const checkBlank = joinRules(rules, (parts) => parts.runsOnBlank)
  const hasEarlyRules = listReadFields(rules).length > 0

  function reject(issues: RawIssue[]): InvalidValue {
    if (field.isSecret) for (const issue of issues) issue.isSecret = true
    return new InvalidValue(issues)
  }

  function rejectUnreadable(raw: unknown): InvalidValue {
    const [code] = (wording.specialCase?.[2](raw, field) ? wording.specialCase : wording.unreadable) ?? []
    return reject([new RawIssue(messageConfig, code as string, raw)])
  }

  function acceptOrReject(outcome: MaybePromise<RawIssue[] | undefined>, value: unknown): unknown {
    return andThen(outcome, (issues) => {
      if (!issues) return value
      if (writeToken) for (const issue of issues) issue.writeToken = writeToken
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
    const isLeftOut = (!isRequired || isNullable) && getGroup(run).isLeftOut(raw, run?.encoding === 'form')
    return isLeftOut ? readBlank(raw, context, run) : readMembers(raw, context, siblings, run)
  }

  const readList: Read = (raw, context, siblings, run) => {
    const entries = checkCount && field.listFilledEntries?.(raw, run).map((entry) => entry.raw)
    const countIssues = entries?.length ? checkCount?.(entries, context, source, run) : undefined
    if (countIssues) return acceptOrReject(countIssues, undefined)
    return readMembers(raw, context, siblings, run)
  }

  /** A form shows a list's default as ticked boxes. So a post with no entry has unticked them, and gets no default. */
  function readEmptyList(raw: unknown, context: unknown, run: RunOptions | undefined): unknown {
    if (run?.encoding !== 'form' || fallback === undefined || isNullable) return readBlank(raw, context, run)
    return andThen(getDefault(settings), (preset) => {
      if (Array.isArray(preset) && preset.length === 0) return preset
      return andThen(checkCount?.([], context, source, run), (issues) =>
        issues ? reject(issues) : applyRules([], context, run),
      )
    })
  }

  const read = isScalar ? readScalar : isList ? readList : readForm
  if (condition === undefined) {
    return { read, steps: isScalar ? { parse, check: checkValue, source, settle: acceptOrReject } : undefined }
  }
  const readIfApplies: Read = (raw, context, siblings, run) => {
    if (condition(context ?? {}, siblings ?? context ?? {})) return read(raw, context, siblings, run)
    return fallback === undefined ? undefined : (valueWhenAbsent ?? getDefault(settings))
  }
  return { read: readIfApplies }
}
