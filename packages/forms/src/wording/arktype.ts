// ArkType's default is "must be" and a description. The app's own message or description is in the issue's `meta`.
import {
  bound,
  CHOICE,
  type Classify,
  format,
  INTEGER,
  type LibraryIssue,
  matchPhrases,
  multiple,
  NUMBER,
  PATTERN,
  REFUSED,
  TYPE,
} from './problem.ts'

const matchDescription = matchPhrases([
  ['an? (string|number|bigint|object|array|Date|valid Date|(File|Blob|Set|Map) instance)|boolean', TYPE],
  ['a well-formed numeric string', format('number')],
  ['an integer|a well-formed integer string', INTEGER],
  ['even', multiple(2)],
  [`a multiple of ${NUMBER}`, multiple],
  ['non-empty', bound('atLeast', 'size')(1)],
  [`at least (?:length )?${NUMBER}(?: characters?| items?)`, bound('atLeast', 'size')],
  [`at most (?:length )?${NUMBER}(?: characters?| items?)`, bound('atMost', 'size')],
  [`exactly (?:length )?${NUMBER}(?: characters?| items?)?`, bound('exactly', 'size')],
  [`at least length ${NUMBER}`, bound('atLeast', 'size')],
  [`at most length ${NUMBER}`, bound('atMost', 'size')],
  [`at least ${NUMBER}`, bound('atLeast', 'number')],
  [`at most ${NUMBER}`, bound('atMost', 'number')],
  [`more than ${NUMBER}`, bound('above', 'number')],
  [`less than ${NUMBER}`, bound('below', 'number')],
  ['positive', bound('above', 'number')(0)],
  ['non-negative', bound('atLeast', 'number')(0)],
  ['negative', bound('below', 'number')(0)],
  ['non-positive', bound('atMost', 'number')(0)],
  ['an email address', format('email')],
  ['a URL string', format('url')],
  ['a UUID(v\\d)?', format('uuid')],
  ['a parsable date|an ISO 8601 .*date.*', format('date')],
  ['matched by .*', PATTERN],
  ['valid according to .*', REFUSED],
])

export const classifyArkType: Classify = (issue) => {
  const { code, message, meta = {}, rule } = issue
  if (meta.message !== undefined) return undefined
  // ArkType 2 starts with the path.
  const description = /^(?:\S+ )?must be (.*?)(?: \(was .*\))?$/s.exec(message)?.[1]
  const isDescribed = meta.description !== undefined && meta.keyword === undefined && meta.format === undefined
  if (description === undefined || isDescribed) return undefined

  if (code === 'union' && issue.errors)
    return { is: 'union', branches: issue.errors.filter((each: LibraryIssue) => each.code !== 'unit') }
  if (code === 'after' || code === 'before') {
    // An exclusive bound is kept as an inclusive one, a millisecond further in.
    const [step, inclusive, exclusive] =
      code === 'after' ? ([1, 'atLeast', 'above'] as const) : ([-1, 'atMost', 'below'] as const)
    const isExclusive = (Number(rule) - step) % 1000 === 0
    return { is: isExclusive ? exclusive : inclusive, of: 'date', value: Number(rule) - (isExclusive ? step : 0) }
  }
  const known = matchDescription(description)
  if (known) return known
  if (code === 'unit') return CHOICE
  if (code === 'required' || code === 'discriminant' || code === 'union') return TYPE
  // The other built-in keywords, such as `string.alpha`.
  return meta.keyword !== undefined && code === 'pattern' && meta.keyword.startsWith('string.') ? PATTERN : undefined
}
