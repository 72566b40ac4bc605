// Valibot builds its default message from `expected` and `received`, which the issue also has.
import {
  bound,
  CHOICE,
  type Classify,
  format,
  INTEGER,
  type LibraryIssue,
  multiple,
  PATTERN,
  type Problem,
  REFUSED,
  TYPE,
} from './problem.ts'

const BY_TYPE = new Map<string, Problem | ((requirement: unknown) => Problem)>(
  Object.entries({
    min_length: bound('atLeast', 'size'),
    max_length: bound('atMost', 'size'),
    length: bound('exactly', 'size'),
    min_graphemes: bound('atLeast', 'length'),
    max_graphemes: bound('atMost', 'length'),
    min_size: bound('atLeast', 'size'),
    max_size: bound('atMost', 'size'),
    non_empty: bound('atLeast', 'size')(1),
    min_value: bound('atLeast', 'value'),
    max_value: bound('atMost', 'value'),
    gt_value: bound('above', 'value'),
    lt_value: bound('below', 'value'),
    multiple_of: multiple,
    integer: INTEGER,
    safe_integer: INTEGER,
    finite: TYPE,
    mime_type: CHOICE,
    picklist: CHOICE,
    enum: CHOICE,
    literal: CHOICE,
    variant: CHOICE,
    value: CHOICE,
    values: CHOICE,
    custom: REFUSED,
    rfc_email: format('email'),
    iso_date: format('date'),
    iso_time: format('time'),
    iso_date_time: format('datetime'),
    iso_timestamp: format('datetime'),
    starts_with: PATTERN,
    ends_with: PATTERN,
    includes: PATTERN,
  }),
)
const FORMATS = /^(email|url|uuid|ip|ipv4|ipv6|digits|regex)$/

export const classifyValibot: Classify = (issue) => {
  const { type, kind, requirement } = issue
  // A key that the schema does not know is for the developer to mend, who needs its name.
  if (!isDefault(issue) || (type === 'strict_object' && issue.expected === 'never')) return undefined
  if (type === 'union') {
    return { is: 'union', branches: (issue.issues ?? []).filter((each: LibraryIssue) => each.type !== 'literal') }
  }
  if (type === 'max_size' && issue.input instanceof Blob) return bound('atMost', 'bytes')(requirement)
  const known = BY_TYPE.get(type)
  if (known) return typeof known === 'function' ? known(requirement) : known
  if (FORMATS.test(type) || requirement instanceof RegExp) return format(type)
  return kind === 'validation' ? REFUSED : TYPE
}

function isDefault({ message, expected, received }: LibraryIssue): boolean {
  const rest = /^Invalid [\w -]+: (.*)$/s.exec(message)?.[1]
  // An issue whose message was too long has been cut, and has lost the other two.
  if (received === undefined) return /^(Expected|Received) /.test(rest ?? '')
  return rest === (expected ? `Expected ${expected} but received ${received}` : `Received ${received}`)
}
