import { applyChecks, type Description, listJsonChecks, type Primitive } from '@pagewright/forms/internal'
import { mergeSchemas } from '../validator/json-schema.ts'
import { type FieldSettings, getDefault } from './settings.ts'

/** What `@pagewright/forms` needs to know in order to write the field's controls. */
export function describeField(settings: FieldSettings): Description {
  const { kind, isRequired, condition, fallback } = settings
  // A function may make a new id each time. It is called only for ticks, where showing nothing is an answer too.
  const isShown =
    typeof fallback !== 'function' || kind.description.kind === 'boolean' || kind.description.kind === 'list'
  return {
    ...describeRules(settings),
    isOptional: !isRequired || condition !== undefined,
    isUnchecked: condition !== undefined,
    getDefault: fallback === undefined ? undefined : () => (isShown ? getDefault(settings) : undefined),
  }
}

function describeRules({ kind, rules, isRequired }: FieldSettings): Description {
  const base = kind.description
  if (base.kind === 'boolean') return { ...base, only: isRequired || undefined }
  if (base.kind === 'group' || base.kind === 'choice') return base

  const own = base.kind === 'list' ? { type: 'array', minItems: isRequired ? 1 : 0 } : kind.schema({ side: 'input' })
  const schema = mergeSchemas(
    own,
    rules.map((rule) => rule.toSchema()),
  )
  if (schema.enum && base.kind !== 'list' && !kind.isSecret)
    return { kind: 'choice', choices: schema.enum as Primitive[] }
  const described = applyChecks(base, listJsonChecks(schema))
  // Our rules follow the RFCs, which allow addresses that a browser's own check refuses.
  return described.kind === 'text' && described.format !== 'day' ? { ...described, isWiderThanHtml: true } : described
}
