// The issues of Effect and Joi have only a message, and those of VineJS do not say whose it is. So a default is known by
// its wording. A message that is not listed here stays as it is.
import {
  between,
  bound,
  CHOICE,
  type Classify,
  format,
  INTEGER,
  matchPhrases,
  multiple,
  NUMBER,
  PATTERN,
  REFUSED,
  TYPE,
} from './problem.ts'

/** A number, or a date in ISO form. */
const VALUE = String.raw`"?(\d{4}-\d\d-\d\d(?:T[\d:.]+Z)?|-?\d+(?:\.\d+)?)n?"?`
const TYPES = 'string|number|bigint|boolean|object|array|undefined|null|File|Date'
const LITERAL = String.raw`"[^"]*"|-?[\d.]+|true|false|${TYPES}`

const matchEffect = matchPhrases([
  [`${TYPES}|a valid Date`, TYPE],
  ['a finite number', format('number')],
  [`(?:${LITERAL})(?: \\| (?:${LITERAL}))*`, { is: 'union', branches: [] }],
  ['an integer', INTEGER],
  [`a value with a (?:length|size) of at least ${NUMBER}`, bound('atLeast', 'size')],
  [`a value with a (?:length|size) of at most ${NUMBER}`, bound('atMost', 'size')],
  [`a value with a (?:length|size) of ${NUMBER}`, bound('exactly', 'size')],
  [`a value greater than or equal to ${VALUE}`, bound('atLeast', 'value')],
  [`a value less than or equal to ${VALUE}`, bound('atMost', 'value')],
  [`a value greater than ${VALUE}`, bound('above', 'value')],
  [`a value less than ${VALUE}`, bound('below', 'value')],
  [`a value between ${NUMBER} and ${NUMBER}`, between],
  [`a value that is a multiple of ${NUMBER}`, multiple],
  ['a UUID(?: v\\d)?', format('uuid')],
  ['a string (?:matching the RegExp|starting with|ending with|including) .*', PATTERN],
  ['<filter>', REFUSED],
])

export const classifyEffect: Classify = ({ message }) =>
  message === 'Missing key' ? TYPE : matchEffect(/^Expected (.*?)(?:, got .*)?$/s.exec(message)?.[1])

const matchJoi = matchPhrases([
  ['is required|is not allowed to be empty|cannot be infinity|must not be a sparse array item', TYPE],
  ['must be (?:an? (?:string|number|safe number|boolean|array|valid date|instance of .*)|of type object)', TYPE],
  ['must be in (?:iso|ISO 8601 date) format', format('date')],
  ['must be an integer', INTEGER],
  [String.raw`must be \[ref:.*\]`, { is: 'same' }],
  [String.raw`must be (?:one of )?\[.*\]|does not match any of the allowed types`, { is: 'union', branches: [] }],
  [`length must be at least ${NUMBER} characters long`, bound('atLeast', 'length')],
  [`length must be less than or equal to ${NUMBER} characters long`, bound('atMost', 'length')],
  [`length must be ${NUMBER} characters long`, bound('exactly', 'length')],
  [`must contain at least ${NUMBER} items`, bound('atLeast', 'entries')],
  [`must contain less than or equal to ${NUMBER} items`, bound('atMost', 'entries')],
  [`must contain ${NUMBER} items`, bound('exactly', 'entries')],
  [`must be greater than or equal to ${VALUE}`, bound('atLeast', 'value')],
  [`must be less than or equal to ${VALUE}`, bound('atMost', 'value')],
  [`must be greater than ${VALUE}`, bound('above', 'value')],
  [`must be less than ${VALUE}`, bound('below', 'value')],
  ['must be a positive number', bound('above', 'number')(0)],
  ['must be a negative number', bound('below', 'number')(0)],
  [`must be a multiple of ${NUMBER}`, multiple],
  ['must be a valid email', format('email')],
  ['must be a valid uri(?: with a scheme .*)?', format('url')],
  ['must be a valid GUID', format('uuid')],
  ['must only contain alpha-numeric characters', format('alnum')],
  ['with value ".*', PATTERN],
  ['contains an invalid value|contains a duplicate value', REFUSED],
])

export const classifyJoi: Classify = ({ message }) => matchJoi(/^"[^"]*" (.*)$/s.exec(message)?.[1])

const matchVine = matchPhrases([
  ['must be (?:defined|a string|a number|an object|an array|a datetime value|accepted)', TYPE],
  ['must be an integer', INTEGER],
  [`must have at least ${NUMBER} (?:characters|items)`, bound('atLeast', 'size')],
  [`must not (?:be greater|have more) than ${NUMBER} (?:characters|items)`, bound('atMost', 'size')],
  [`must (?:be|contain) ${NUMBER} (?:characters long|items)`, bound('exactly', 'size')],
  ['must not be empty', bound('atLeast', 'size')(1)],
  [`must be at least ${NUMBER}`, bound('atLeast', 'number')],
  [`must not be greater than ${NUMBER}`, bound('atMost', 'number')],
  [`must be between ${NUMBER} and ${NUMBER}`, between],
  ['must be positive', bound('above', 'number')(0)],
  ['must be negative', bound('below', 'number')(0)],
  ['must be positive or zero', bound('atLeast', 'number')(0)],
  ['must be negative or zero', bound('atMost', 'number')(0)],
  [`must be a date after or equal to ${VALUE}`, bound('atLeast', 'date')],
  [`must be a date before or equal to ${VALUE}`, bound('atMost', 'date')],
  [`must be a date after ${VALUE}`, bound('above', 'date')],
  [`must be a date before ${VALUE}`, bound('below', 'date')],
  ['must be a valid email address', format('email')],
  ['must be a valid URL', format('url')],
  ['must be a valid UUID', format('uuid')],
  ['must contain only letters', format('alpha')],
  ['must contain only letters and numbers', format('alnum')],
  ['format is invalid|must (?:start|end) with .*', PATTERN],
  ['and \\S+ field must be the same', { is: 'same' }],
  ['must be (?:true|false)', CHOICE],
])

export const classifyVine: Classify = ({ message, rule }) => {
  if (/^(The value must be a boolean|Invalid value provided for \S+ field)$/.test(message)) return TYPE
  if (/^The selected \S+ is (invalid|not in .*)$/.test(message)) return rule === 'notIn' ? REFUSED : CHOICE
  const problem = matchVine(/^The \S+ field (.*)$/s.exec(message)?.[1])
  // JSON Schema has no dates, so the field itself is of no known kind.
  return problem && rule === 'date' ? format('date') : problem
}
