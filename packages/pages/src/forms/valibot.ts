// A Valibot schema gives no JSON Schema without a further package, but it is plain data that can be read.
import { DATE, type JsonSchema } from './field.ts'

export interface ValibotItem {
  kind: string
  type: string
  pipe?: ValibotItem[]
  wrapped?: ValibotItem
  entries?: Record<string, ValibotItem>
  item?: ValibotItem
  options?: unknown[]
  literal?: unknown
  default?: unknown
  requirement?: unknown
  metadata?: object
}

const OPTIONAL = ['optional', 'exact_optional', 'nullish', 'undefinedable']
/** After any other transformation, the rules that follow are no longer about what was typed. */
const HARMLESS = /^(trim.*|to_(lower|upper)_case|normalize|brand|readonly)$/
const FORMATS: Record<string, string> = { email: 'email', rfc_email: 'email', url: 'uri', iso_date: 'date' }

export function describeValibot(schema: ValibotItem): JsonSchema {
  const [first = schema, ...steps] = schema.pipe ?? []
  const described = first === schema ? describeBase(schema) : describeValibot(first)
  for (const step of steps) {
    if (step.kind === 'schema' || (step.kind === 'transformation' && !HARMLESS.test(step.type))) break
    Object.assign(described, describeRule(step, described))
  }
  return described
}

function describeBase({
  type,
  wrapped,
  entries,
  item,
  options = [],
  literal,
  default: fallback,
}: ValibotItem): JsonSchema {
  if (wrapped) {
    const variants = [describeValibot(wrapped), ...(type.startsWith('null') ? [{ type: 'null' }] : [])]
    return { anyOf: variants, default: typeof fallback === 'function' ? undefined : fallback }
  }
  if (entries) {
    const names = Object.keys(entries)
    const properties = Object.fromEntries(Object.entries(entries).map(([name, each]) => [name, describeValibot(each)]))
    return {
      type: 'object',
      properties,
      required: names.filter((name) => !OPTIONAL.includes(entries[name]?.type ?? '')),
    }
  }
  if (item) return { type: 'array', items: describeValibot(item) }
  if (type === 'picklist' || type === 'enum') return { type: typeof options[0], enum: options }
  if (type === 'union' || type === 'variant') return { anyOf: (options as ValibotItem[]).map(describeValibot) }
  if (type === 'intersect') return { allOf: (options as ValibotItem[]).map(describeValibot) }
  if (type === 'literal') return { type: typeof literal, const: literal }
  if (type === 'file' || type === 'blob') return { type: 'string', format: 'binary' }
  return ['string', 'number', 'boolean', 'null', DATE].includes(type) ? { type } : {}
}

function describeRule({ type, requirement, metadata }: ValibotItem, described: JsonSchema): object | undefined {
  const isList = described.type === 'array'
  if (type === 'metadata') return metadata
  if (type in FORMATS) return { format: FORMATS[type] }
  if (type === 'integer' || type === 'safe_integer') return { type: 'integer' }
  if (type === 'non_empty') return isList ? { minItems: 1 } : { minLength: described.minLength ?? 1 }
  if (type === 'mime_type') return { contentMediaType: String(requirement) }
  if (requirement instanceof RegExp)
    return /[ims]/.test(requirement.flags) ? undefined : { pattern: requirement.source }
  if (typeof requirement !== 'number') return undefined
  const rules: Record<string, object> = {
    min_length: isList ? { minItems: requirement } : { minLength: requirement },
    max_length: { maxLength: requirement },
    length: { minLength: requirement, maxLength: requirement },
    min_value: { minimum: requirement },
    max_value: { maximum: requirement },
    gt_value: { exclusiveMinimum: requirement },
    lt_value: { exclusiveMaximum: requirement },
    multiple_of: { multipleOf: requirement },
  }
  return rules[type]
}
