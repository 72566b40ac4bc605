// Zod 3, by its `_def`.

import { describeIntersection, describeLiterals, describeUnion } from '../fields/combine.ts'
import type { Constraint } from '../fields/constraints.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import { applyConstraints } from './apply-constraints.ts'
import { withTransform } from './blank-transform.ts'
import {
  describeMap,
  describeObject,
  describeRecord,
  describeTuple,
  exactSize,
  maxSize,
  memoize,
  minSize,
  type Node,
  toRefinement,
  withDefault,
  withFallback,
} from './describer.ts'
import { withPreprocessing } from './preprocess.ts'

export const describeZod3 = memoize((node) => {
  const { checks = [], minLength, maxLength, exactLength, typeName } = node._def
  const sizes = [
    ...minSize((minLength ?? node._def.minSize ?? exactLength)?.value),
    ...maxSize((maxLength ?? node._def.maxSize ?? exactLength)?.value),
  ]
  const translate = typeName === 'ZodString' ? translateTextCheck : translateNumberCheck
  return applyConstraints(describeType(node), [...checks.flatMap((check: Node) => translate(check, node)), ...sizes])
})

function describeType(node: Node): Description {
  const def = node._def
  switch (def.typeName) {
    case 'ZodString':
      return applyConstraints({ kind: 'text' }, def.coerce ? [toRefinement(node)] : [])
    case 'ZodNumber':
      return { kind: 'number' }
    case 'ZodBigInt':
      return { kind: 'bigint' }
    case 'ZodBoolean':
      return { kind: 'boolean' }
    case 'ZodDate':
      return { kind: 'date' }
    case 'ZodLiteral':
      return describeLiterals([def.value])
    case 'ZodEnum':
      return describeLiterals(def.values)
    case 'ZodNativeEnum':
      // A numeric enum of TypeScript also maps each number back to its name.
      return describeLiterals(
        Object.values(def.values).filter((value) => typeof def.values[value as string] !== 'number'),
      )
    case 'ZodNull':
      return describeLiterals([null])
    case 'ZodUndefined':
    case 'ZodVoid':
      return describeLiterals([undefined])
    case 'ZodArray':
      return { kind: 'list', getItem: () => describeZod3(def.type) }
    case 'ZodSet':
      return { kind: 'list', getItem: () => describeZod3(def.valueType), isSet: true }
    case 'ZodObject':
      return describeObject(def.shape, def.catchall._def.typeName !== 'ZodNever' && def.catchall, describeZod3)
    case 'ZodTuple':
      return describeTuple(def.items, def.rest, describeZod3)
    case 'ZodRecord':
      return describeRecord(def.valueType, [], describeZod3)
    case 'ZodMap':
      return describeMap(def.keyType, def.valueType, describeZod3)
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return describeUnion([...def.options].map(describeZod3))
    case 'ZodIntersection':
      return describeIntersection(describeZod3(def.left), describeZod3(def.right))
    case 'ZodOptional':
      return { ...describeZod3(def.innerType), isOptional: true, needsKey: false, takesBlank: undefined }
    case 'ZodNullable':
      return { ...describeZod3(def.innerType), isNullable: true, takesBlank: undefined }
    case 'ZodDefault':
      return withDefault(describeZod3(def.innerType), def.defaultValue)
    case 'ZodCatch':
      return withFallback(describeZod3(def.innerType))
    case 'ZodReadonly':
    case 'ZodBranded':
    case 'ZodPipeline':
      return describeZod3(def.innerType ?? def.type ?? def.in)
    case 'ZodLazy':
      return describeZod3(def.getter())
    case 'ZodEffects':
      if (def.effect.type === 'preprocess') return withPreprocessing(describeZod3(def.schema), def.effect.transform)
      if (def.effect.type === 'transform') return withTransform(describeZod3(def.schema), def.effect.transform)
      return applyConstraints(describeZod3(def.schema), [toRefinement(node)])
    default:
      return UNKNOWN
  }
}

function translateTextCheck({ kind, value, regex, local, precision }: Node, node: Node): Constraint | Constraint[] {
  if (kind === 'min' || kind === 'max') return { is: `${kind as 'min' | 'max'}Length`, value }
  if (kind === 'length') return exactSize(value)
  if (kind === 'regex') return { is: 'pattern', value: regex }
  if (kind === 'email' || kind === 'url' || kind === 'trim') return { is: kind }
  if (kind === 'date') return { is: 'day' }
  if (kind === 'datetime' && !local) return { is: 'timestamp', value: precision ?? undefined }
  return kind === 'toLowerCase' || kind === 'toUpperCase' ? { is: 'changeCase' } : toRefinement(node)
}

function translateNumberCheck({ kind, value, inclusive }: Node): Constraint | Constraint[] {
  if (kind === 'min') return { is: inclusive ? 'minimum' : 'exclusiveMinimum', value }
  if (kind === 'max') return { is: inclusive ? 'maximum' : 'exclusiveMaximum', value }
  if (kind === 'multipleOf') return { is: 'multipleOf', value }
  return kind === 'int' ? { is: 'integer' } : []
}
