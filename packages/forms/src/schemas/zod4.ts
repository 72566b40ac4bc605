// Zod 4 and zod/mini, by the `_zod.def` that Zod documents for authors of libraries.

import type { SchemaIssue } from '@pagewright/core'
import { describeIntersection, describeLiterals, describeUnion } from '../fields/combine.ts'
import type { Constraint } from '../fields/constraints.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import { applyConstraints, withChange } from './apply-constraints.ts'
import { withTransform } from './blank-transform.ts'
import {
  describeInstance,
  describeMap,
  describeObject,
  describeRecord,
  describeTuple,
  exactSize,
  maxSize,
  memoize,
  minSize,
  type Node,
  readMetadata,
  toRefinement,
  withDefault,
  withFallback,
} from './describer.ts'
import { withPreprocessing } from './preprocess.ts'

/** The formats whose `pattern` is their whole check. The pattern of any other format only approximates its check. */
const PATTERN_FORMATS = /^(regex|uuid|guid|nanoid|cuid2?|ulid|xid|ksuid|ipv4|e164|lowercase|uppercase)$/

export const describeZod4 = memoize((node) => {
  const { def } = node._zod
  // A format such as z.email() is its own first check.
  const checks = [...(def.check ? [node] : []), ...(def.checks ?? [])].flatMap((check) =>
    translate(check._zod.def, node),
  )
  const metadata = Reflect.get(globalThis, '__zod_globalRegistry')?.get(node)
  const described = describeType(node)
  // The rules on a pipe are about its output.
  return applyConstraints(described, [...(def.type === 'pipe' ? [] : checks), ...readMetadata(metadata)])
})

function describeType(node: Node): Description {
  const { def, values, innerType, bag } = node._zod
  switch (def.type) {
    case 'string':
      // z.coerce.string() would make "undefined" of a missing value.
      return applyConstraints({ kind: 'text' }, def.coerce ? [toRefinement(node)] : [])
    case 'template_literal':
      return applyConstraints({ kind: 'text' }, [{ is: 'pattern', value: node._zod.pattern }])
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'file':
      return { kind: def.type }
    case 'enum':
    case 'literal':
      return describeLiterals([...values])
    case 'null':
      return describeLiterals([null])
    case 'undefined':
    case 'void':
      return describeLiterals([undefined])
    case 'custom':
      return describeInstance(bag.Class)
    case 'array':
      return { kind: 'list', getItem: () => describeZod4(def.element) }
    case 'set':
      return { kind: 'list', getItem: () => describeZod4(def.valueType), isSet: true }
    case 'object':
      return describeObject(() => def.shape, def.catchall?._zod.def.type !== 'never' && def.catchall, describeZod4)
    case 'tuple':
      return describeTuple(def.items, def.rest, describeZod4)
    case 'record':
      return describeRecord(def.valueType, def.partial ? [] : [...(def.keyType._zod.values ?? [])], describeZod4)
    case 'map':
      return describeMap(def.keyType, def.valueType, describeZod4)
    case 'union':
      return describeUnion(def.options.map(describeZod4))
    case 'intersection':
      return describeIntersection(describeZod4(def.left), describeZod4(def.right))
    case 'optional':
      return { ...describeZod4(def.innerType), isOptional: true, needsKey: false, takesBlank: undefined }
    case 'nonoptional':
      return { ...describeZod4(def.innerType), isOptional: false, getDefault: undefined }
    case 'nullable':
      return { ...describeZod4(def.innerType), isNullable: true, takesBlank: undefined }
    case 'default':
    case 'prefault':
      return withDefault(describeZod4(def.innerType), () => def.defaultValue)
    case 'catch':
    case 'success':
      return withFallback(describeZod4(def.innerType))
    case 'readonly':
    case 'promise':
      return describeZod4(def.innerType)
    case 'lazy':
      return describeZod4(innerType)
    case 'pipe':
      return withChange(describePipe(node))
    default:
      return UNKNOWN
  }
}

function describePipe(node: Node): Description {
  const { def, bag } = node._zod
  if (def.in._zod.def.type === 'transform') return withPreprocessing(describeZod4(def.out), def.in._zod.def.transform)
  const passesAll = /^(any|unknown)$/.test(def.in._zod.def.type) && !def.reverseTransform
  const input = describeZod4(passesAll ? def.out : def.in)
  const isStringBool = input.kind === 'text' && def.out._zod.def.type === 'boolean' && def.reverseTransform
  if (isStringBool) {
    const [yes, no] = [true, false].map((value, index) => [bag.truthy, bag.falsy][index]?.[0] ?? encode(node, value))
    return { kind: 'boolean', words: { yes, no } }
  }
  if (def.reverseTransform) return { ...input, encode: (value) => encode(node, value) }
  if (def.out._zod.def.type === 'transform') return withTransform(input, def.out._zod.def.transform)
  return applyConstraints(input, [toRefinement(def.in)])
}

/** Runs a codec backwards. A value that is not of its output type is taken to be its input already. */
function encode(codec: Node, value: unknown): unknown {
  if (codec._zod.def.reverseTransform.constructor.name === 'AsyncFunction') return value
  try {
    const result = codec._zod.run({ value, issues: [] }, { direction: 'backward', async: false, skipChecks: true })
    return result.issues.length === 0 ? result.value : value
  } catch {
    return value
  }
}

function translate(check: Node, node: Node): Constraint | Constraint[] {
  switch (check.check) {
    case 'min_length':
    case 'min_size':
      return minSize(check.minimum)
    case 'max_length':
      return maxSize(check.maximum)
    case 'max_size':
      return [...maxSize(check.maximum), { is: 'maxBytes', check: (file) => checkSize(node, file) }]
    case 'length_equals':
    case 'size_equals':
      return exactSize(check.length ?? check.size)
    case 'greater_than':
      return { is: check.inclusive ? 'minimum' : 'exclusiveMinimum', value: check.value }
    case 'less_than':
      return { is: check.inclusive ? 'maximum' : 'exclusiveMaximum', value: check.value }
    case 'multiple_of':
      return { is: 'multipleOf', value: check.value }
    case 'number_format':
      return [
        ...(check.format.includes('int') ? [{ is: 'integer' } as const] : []),
        ...(check.format === 'uint32' ? [{ is: 'minimum', value: 0 } as const] : []),
      ]
    case 'mime_type':
      return { is: 'mediaTypes', value: check.mime }
    case 'string_format':
      return translateFormat(check, node)
    case 'overwrite': {
      // Zod keeps only the function, so trim() is told from the app's own changes by its source.
      const method = /^\(?(\w+)\)?\s*=>\s*\1\.(\w+)\(\)$/.exec(String(check.tx))?.[2] ?? ''
      return { is: method === 'trim' ? 'trim' : /^to(Lower|Upper)Case$/.test(method) ? 'changeCase' : 'change' }
    }
    case 'describe':
    case 'meta':
      return []
    default:
      return toRefinement(node)
  }
}

function checkSize({ _zod: { constr, def } }: Node, file: File): SchemaIssue | undefined {
  const checks = def.checks.filter((each: Node) => each._zod.def.check === 'max_size')
  return new constr({ ...def, checks })['~standard'].validate(file).issues?.[0]
}

function translateFormat({ format, pattern, local, precision }: Node, node: Node): Constraint {
  if (format === 'email') return { is: 'email', value: pattern }
  if (format === 'url') return { is: 'url' }
  if (format === 'date') return { is: 'day' }
  if (format === 'time') return { is: 'time', value: precision ?? undefined }
  if (format === 'datetime' && !local) return { is: 'timestamp', value: precision ?? undefined }
  return pattern && PATTERN_FORMATS.test(format) ? { is: 'pattern', value: pattern } : toRefinement(node)
}
