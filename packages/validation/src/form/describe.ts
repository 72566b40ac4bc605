import {
  applyConstraints,
  CONTROLS,
  type Constraint,
  type Description,
  type Primitive,
} from '@pagewright/forms/internal'
import { type FieldSettings, getDefault } from './settings.ts'

/** The description of the field with its rules and modifiers, from which a form writes the field's controls. */
export function describeField(settings: FieldSettings): Description {
  const { field, isRequired, isNullable = false, condition, fallback } = settings
  // A default that is a function may make a new id each time, so it is not shown. Checkboxes and lists are the
  // exception: if the form showed them empty, the post would say that the visitor had unticked them.
  const isShown = typeof fallback !== 'function' || CONTROLS[field.kind.control].canBeUnticked
  return {
    ...describeRules(settings),
    isOptional: !isRequired || condition !== undefined,
    isNullable,
    isUnchecked: condition !== undefined,
    condition,
    getDefault: fallback === undefined ? undefined : () => (isShown ? getDefault(settings) : undefined),
  }
}

function describeRules({ field, rules, rewrites, isRequired }: FieldSettings): Description {
  const stated: Constraint[] = rules.flatMap((rule) => rule.parts.constraints ?? [])
  if (isRequired) stated.push({ is: 'required' })
  if (rewrites.length > 0) stated.push({ is: 'normalized' })
  const constraints = field.selectConstraints(stated)
  const choices = constraints.find((each) => each.is === 'choices')?.value as Primitive[] | undefined
  return choices ? { kind: 'choice', choices } : applyConstraints(field.description, constraints)
}
