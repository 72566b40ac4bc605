// Zod 4, zod/mini and Zod 3. An issue does not say where its message came from. It counts as a default if it has the
// English wording for its code, and the schema does not hold the same text, as `z.email('Invalid email address')` does.
import { getIssuePath } from '@pagewright/core'
import type { Node } from '../schemas/describer.ts'
import {
  type Bound,
  CHOICE,
  type Classify,
  format,
  INTEGER,
  type LibraryIssue,
  multiple,
  type Problem,
  REFUSED,
  TYPE,
} from './problem.ts'

/** All that zod/mini says until it is given a locale, and what every version says for a refinement. */
const FALLBACK = 'Invalid input'

const ZOD4_FORMATS =
  'email address|URL|UUID(v\\d)?|GUID|ULID|XID|KSUID|JWT|IBAN|ISO (datetime|date|time|duration)|IPv[46] (address|range)|' +
  'MAC address|(base64(url)?-encoded|JSON) string|E\\.164 number|currency code|credit card number'
const ZOD4_DEFAULTS: Record<string, RegExp> = {
  invalid_type: /^Invalid input: expected \S+, received [\w -]+$/,
  invalid_value: /^Invalid (input: expected|option: expected one of) /,
  too_small: /^Too small: expected \w+ to (be|have) (>=?|exactly )/,
  too_big: /^Too big: expected \w+ to (be|have) (<=?|exactly )/,
  invalid_format: new RegExp(`^Invalid (string: must (start with|end with|include|match pattern) .*|${ZOD4_FORMATS})$`),
  not_multiple_of: /^Invalid number: must be a multiple of \S+$/,
  invalid_union: /^Invalid (discriminator value\. Expected '|input: more than one option matched$)/,
  invalid_key: /^Invalid key in \w+$/,
  invalid_element: /^Invalid value in \w+$/,
}

const ZOD3_BOUND =
  /^((Array|String) must contain .+ (element|character)\(s\)|(Number|BigInt|Date) must be (exactly|\w+ than) .+)$/
const ZOD3_DEFAULTS: Record<string, RegExp> = {
  invalid_type: /^(Required|Expected .+, received \w+)$/,
  invalid_literal: /^Invalid literal value, expected /,
  invalid_enum_value: /^Invalid enum value\. Expected /,
  invalid_union_discriminator: /^Invalid discriminator value\. Expected /,
  invalid_date: /^Invalid date$/,
  invalid_string: /^Invalid( input: must (include|start with|end with) ".*)?$/,
  too_small: ZOD3_BOUND,
  too_big: ZOD3_BOUND,
  not_multiple_of: /^Number must be a multiple of \S+$/,
  not_finite: /^Number must be finite$/,
  custom: /^Input not instance of \w+$/,
}

const MEASURES: Record<string, Bound['of']> = {
  string: 'length',
  array: 'entries',
  set: 'entries',
  map: 'entries',
  file: 'bytes',
  date: 'date',
}

export const classifyZod: Classify = (issue, schema) => {
  const isZod4 = '_zod' in schema
  const { code, message } = issue
  const isDefault =
    message === FALLBACK ||
    message === `Invalid ${issue.format ?? issue.validation}` ||
    (isZod4 ? ZOD4_DEFAULTS : ZOD3_DEFAULTS)[code]?.test?.(message)
  if (!isDefault) return undefined
  const parts = listPartsOnPath(schema, getIssuePath(issue))
  return parts.some((part) => givesMessage(part, issue)) ? undefined : toProblem(issue)
}

function toProblem(issue: LibraryIssue): Problem | undefined {
  const { code, inclusive = true, exact } = issue
  const of = MEASURES[issue.origin ?? issue.type] ?? 'number'
  switch (code) {
    case 'invalid_type':
      return issue.expected === 'int' || issue.expected === 'integer' ? INTEGER : TYPE
    case 'invalid_date':
    case 'not_finite':
      return TYPE
    case 'invalid_value':
    case 'invalid_literal':
    case 'invalid_enum_value':
    case 'invalid_union_discriminator':
      return CHOICE
    case 'too_small':
      return { is: exact ? 'exactly' : inclusive ? 'atLeast' : 'above', of, value: issue.minimum }
    case 'too_big':
      return { is: exact ? 'exactly' : inclusive ? 'atMost' : 'below', of, value: issue.maximum }
    case 'invalid_format':
    case 'invalid_string':
      return format(String(issue.format ?? issue.validation))
    case 'not_multiple_of':
      return multiple(issue.divisor ?? issue.multipleOf)
    case 'invalid_union':
      return issue.discriminator === undefined ? { is: 'union', branches: listBranches(issue) } : CHOICE
    case 'unrecognized_keys':
      return undefined
    default:
      return issue.message.startsWith('Input not instance') ? TYPE : REFUSED
  }
}

/** In Zod 4 the path of a branch's issue starts at the union. */
function listBranches({ errors, unionErrors = [], path }: LibraryIssue): LibraryIssue[] {
  const firsts: LibraryIssue[] = errors
    ? errors.map(([first]: LibraryIssue[]) => ({ ...first, path: [...path, ...(first?.path ?? [])] }))
    : unionErrors.map(({ issues }: LibraryIssue) => issues[0])
  return firsts.filter((each) => each?.code !== 'invalid_value' && each?.code !== 'invalid_literal')
}

const getDefinition = (part: Node): Node => part._zod?.def ?? part._def ?? part

/** The schemas and checks that an issue at this path may have come from. A refinement may be on any object above it. */
function listPartsOnPath(schema: Node, path: readonly (string | number)[]): Node[] {
  const all: Node[] = []
  let level = unwrap([schema])
  for (const key of path) {
    all.push(...level)
    level = unwrap(
      level.map(getDefinition).flatMap((def) => {
        const shape = typeof def.shape === 'function' ? def.shape() : def.shape
        const member = shape && Object.hasOwn(shape, key) ? shape[key] : def.catchall
        return [member, def.element, def.valueType, def.items?.[key], def.rest, def.typeName === 'ZodArray' && def.type]
      }),
    )
  }
  return [...all, ...level]
}

/** A lazy schema can make new parts without end. */
const MAX_PARTS = 200
const WRAPPED = 'innerType schema in out left right options checks minLength maxLength exactLength'.split(' ')

/** These parts, and all that they wrap. */
function unwrap(parts: Node[]): Node[] {
  const found = new Set(parts.filter(Boolean))
  for (const part of found) {
    if (found.size > MAX_PARTS) break
    const def = getDefinition(part)
    const lazy = def.getter && (part._zod?.innerType ?? def.getter())
    for (const inner of [lazy, ...WRAPPED.flatMap((key) => def[key])]) if (inner) found.add(inner)
  }
  return [...found]
}

/** Zod 4 keeps a text as a function without parameters. Zod 3 keeps it on a check, or inside an error map. */
function givesMessage(part: Node, issue: LibraryIssue): boolean {
  const { error, message, errorMap } = getDefinition(part)
  if (typeof error === 'function') return error.length === 0 && error() === issue.message
  if (typeof errorMap !== 'function' || issue.code !== 'invalid_type') return message === issue.message
  const data = issue.received === 'undefined' ? undefined : ''
  return errorMap(issue, { data, defaultError: '' })?.message === issue.message
}
