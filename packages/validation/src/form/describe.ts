import { applyChecks, type Description, listJsonChecks, type Primitive } from '@pagewright/forms/internal'
import { mergeSchemas } from '../validator/json-schema.ts'
import { type FieldSettings, getDefault } from './settings.ts'

/** What `@pagewright/forms` needs to know in order to write the field's controls. */
export function describeField(settings: FieldSettings): Description {
  const { kind, isRequired, isNullable = false, condition, fallback } = settings
  // A function may make a new id each time. It is called only for ticks, where showing nothing is an answer too.
  const isShown =
    typeof fallback !== 'function' || kind.description.kind === 'boolean' || kind.description.kind === 'list'
  return {
    ...describeRules(settings),
    isOptional: !isRequired || condition !== undefined,
    isNullable,
    isUnchecked: condition !== undefined,
    getDefault: fallback === undefined ? undefined : () => (isShown ? getDefault(settings) : undefined),
  }
}

function describeRules({ kind, rules, isRequired }: FieldSettings): Description {
  const base = kind.description
  if (base.kind === 'boolean') return { ...base, only: isRequired || undefined }
  if (base.kind === 'group' || base.kind === 'choice' || base.kind === 'date') return base
  if (base.kind === 'text' && base.format === 'time') return base

  // To JSON Schema a decimal is a string, but its input has the bounds of a number.
  const scalar = () => (kind.name === 'decimal' ? { type: 'number' } : kind.schema({ side: 'input' }))
  const own = base.kind === 'list' ? { type: 'array', minItems: isRequired ? 1 : 0 } : scalar()
  const schema = mergeSchemas(
    own,
    rules.map((rule) => rule.toSchema()),
  )
  // The options of a choice are written with a point, which a local number would read as a group separator.
  const isLocal = base.kind === 'number' && (base.isLocalized || base.locale !== undefined)
  if (schema.enum && base.kind !== 'list' && !kind.isSecret && !isLocal)
    return { kind: 'choice', choices: schema.enum as Primitive[] }
  const described = applyChecks(base, listJsonChecks(schema))
  // Our rules follow the RFCs, which allow addresses that a browser's own check refuses.
  return described.kind === 'text' && described.format !== 'day' ? { ...described, isWiderThanHtml: true } : described
}
