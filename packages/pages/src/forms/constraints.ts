import type { Attributes } from './attributes.ts'
import { DATE, type Field, type JsonSchema } from './field.ts'

const INPUT_TYPES: Record<string, string> = { email: 'email', uri: 'url', date: 'date', binary: 'file' }

/** The `type` of the input for a field. Plain text has none. */
export function chooseInputType({ type, rules }: Field): string | undefined {
  if (type === 'boolean') return 'checkbox'
  if (type === 'integer' || type === 'number') return 'number'
  return type === DATE ? 'date' : INPUT_TYPES[rules.format ?? '']
}

/** The HTML constraints of a field. None is stricter than the schema, so the browser never refuses valid input. */
export function getConstraints(field: Field): Attributes {
  const { rules, type } = field
  if (field.isFile) return { accept: rules.contentMediaType }
  if (type === 'integer' || type === 'number') return getRange(rules, type === 'integer')
  if (type !== 'string' || rules.format === 'date') return {}
  const pattern = chooseInputType(field) === undefined ? toHtmlPattern(rules.pattern) : undefined
  return { minlength: rules.minLength || undefined, maxlength: rules.maxLength, pattern }
}

function getRange(rules: JsonSchema, isInteger: boolean): Attributes {
  const { exclusiveMinimum: above, exclusiveMaximum: below, multipleOf } = rules
  const min = rules.minimum ?? (isInteger && above !== undefined ? Math.floor(above) + 1 : above)
  const max = rules.maximum ?? (isInteger && below !== undefined ? Math.ceil(below) - 1 : below)
  const shown = (limit: number | undefined) => (Math.abs(limit ?? 0) < Number.MAX_SAFE_INTEGER ? limit : undefined)
  // A browser counts steps from `min`, and the schema from zero.
  const step = multipleOf ?? (isInteger ? 1 : undefined)
  const steps = (shown(min) ?? 0) / (step ?? Number.NaN)
  return { min: shown(min), max: shown(max), step: Math.abs(steps - Math.round(steps)) < 1e-9 ? step : 'any' }
}

/** The pattern of an input must match all of the value, and is read with the strict `v` flag. */
function toHtmlPattern(pattern: string | undefined): string | undefined {
  if (pattern === undefined) return undefined
  const isWhole = /^\^[^|]*[^\\|]\$$/.test(pattern)
  for (const spelling of [pattern, escapeInClasses(pattern)]) {
    try {
      new RegExp(spelling, 'v')
      return isWhole ? spelling : `.*(?:${spelling}).*`
    } catch {}
  }
  return undefined
}

/** Under `v`, a hyphen at the end of a class and some other signs in one need a backslash. */
function escapeInClasses(pattern: string): string {
  return pattern.replace(/\\.|\[(\^?)((?:\\.|[^\]\\])*)\]/g, (whole, not: string | undefined, members: string) => {
    if (not === undefined) return whole
    return `[${not}${members.replace(/\\.|^-|-$|[()[{}/|]/g, (sign) => (sign.length === 1 ? `\\${sign}` : sign))}]`
  })
}
