// A Valibot schema is plain data.
import { ignoreRejection } from '@pagewright/core'
import { describeIntersection, describeLiterals, describeUnion } from '../fields/combine.ts'
import type { Constraint } from '../fields/constraints.ts'
import { findKind } from '../fields/create.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import { CONTROLS } from '../fields/kind.ts'
import { applyConstraints } from './apply-constraints.ts'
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

const CONSTRAINTS: Record<string, Constraint['is']> = {
  min_value: 'minimum',
  max_value: 'maximum',
  gt_value: 'exclusiveMinimum',
  lt_value: 'exclusiveMaximum',
  multiple_of: 'multipleOf',
  integer: 'integer',
  safe_integer: 'integer',
  email: 'email',
  rfc_email: 'email',
  url: 'url',
  iso_date: 'day',
  mime_type: 'mediaTypes',
  trim: 'trim',
  trim_start: 'trim',
  trim_end: 'trim',
  to_lower_case: 'changeCase',
  to_upper_case: 'changeCase',
}

export const describeValibot = memoize((node) => {
  const described = node.pipe ? describePipe(node.pipe) : describeType(node)
  return 'fallback' in node ? withFallback(described) : described
})

function describePipe([first, ...steps]: Node[]): Description {
  if (/^(any|unknown)$/.test(first.type) && steps[0]?.kind === 'schema') return describePipe(steps)
  const input = describeValibot(first)
  const checks: Constraint[] = []
  let isTransformed = input.change === 'change'
  for (const step of steps) {
    const isOnText = input.kind === 'text' && !isTransformed
    if (isOnText && step.type === 'parse_boolean') {
      const words = { yes: String(step.config?.truthy?.[0] ?? true), no: String(step.config?.falsy?.[0] ?? false) }
      return { ...input, kind: 'boolean', words }
    }
    if (isOnText && step.type === 'to_date') checks.push({ is: 'timestamp' })
    if (step.kind === 'metadata') checks.push(...readMetadata(step.metadata))
    else if (!isTransformed) checks.push(...[translate(step, first)].flat())
    // The rules after a transformation are about its output, which may not even be text.
    isTransformed ||= checks.at(-1)?.is === 'change' && step.type !== 'normalize'
  }
  const transform = steps.find((step) => step.type === 'transform')
  return withTransform(applyConstraints(input, checks), transform?.operation)
}

function translate(action: Node, node: Node): Constraint | Constraint[] {
  const { kind, type, requirement } = action
  if (type === 'max_size') {
    const check = (value: File) => action['~run']?.({ typed: true, value }, {}).issues?.[0]
    return [...maxSize(requirement), { is: 'maxBytes', check }]
  }
  if (Object.hasOwn(CONSTRAINTS, type)) return { is: CONSTRAINTS[type], value: requirement } as Constraint
  if (/^min_(length|size|code_points)$/.test(type)) return minSize(requirement)
  if (/^max_(length|code_points)$/.test(type)) return maxSize(requirement)
  if (kind === 'transformation') return /^(brand|flavor|readonly)$/.test(type) ? [] : { is: 'change' }
  if (kind === 'schema') return [toRefinement(node), { is: 'change' }]
  if (type === 'iso_timestamp') return { is: 'timestamp' }
  if (type === 'iso_time' || type === 'iso_time_second') return { is: 'time', value: type === 'iso_time' ? -1 : 0 }
  if (type === 'non_empty') return minSize(1)
  if (type === 'length' || type === 'size') return exactSize(requirement)
  return requirement instanceof RegExp ? { is: 'pattern', value: requirement } : toRefinement(node)
}

function describeType(node: Node): Description {
  switch (node.type) {
    case 'string':
      return { kind: 'text' }
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date':
    case 'file':
      return { kind: node.type }
    case 'blob':
      return { kind: 'file' }
    case 'instance':
      return describeInstance(node.class)
    case 'literal':
      return describeLiterals([node.literal])
    case 'picklist':
    case 'enum':
      return describeLiterals(node.options)
    case 'null':
      return describeLiterals([null])
    case 'undefined':
    case 'void':
      return describeLiterals([undefined])
    case 'any':
    case 'unknown':
      return { ...UNKNOWN, needsKey: true }
    case 'array':
      return { kind: 'list', getItem: () => describeValibot(node.item) }
    case 'set':
      return { kind: 'list', getItem: () => describeValibot(node.value), isSet: true }
    case 'object':
    case 'strict_object':
    case 'loose_object':
    case 'object_with_rest':
      return describeObject(() => node.entries, node.rest, describeValibot)
    case 'tuple':
    case 'strict_tuple':
    case 'loose_tuple':
    case 'tuple_with_rest':
      return describeTuple(node.items, node.rest, describeValibot)
    case 'record':
      return describeRecord(node.value, [], describeValibot)
    case 'map':
      return describeMap(node.key, node.value, describeValibot)
    case 'union':
    case 'variant':
      return describeUnion(node.options.map(describeValibot))
    case 'intersect':
      return node.options.map(describeValibot).reduce(describeIntersection, UNKNOWN)
    case 'lazy':
      return describeLazy(node)
    default:
      return node.wrapped ? describeWrapper(node) : UNKNOWN
  }
}

function describeWrapper({ type, wrapped, default: preset }: Node): Description {
  const inner = describeValibot(wrapped)
  if (type.startsWith('non_')) {
    const isOptional = type === 'non_nullable' && !!inner.isOptional
    return { ...inner, isOptional, isNullable: type === 'non_optional' && !!inner.isNullable }
  }
  const isNullable = type.startsWith('null') || !!inner.isNullable
  // Unlike the other wrappers, nullable() puts its default in place of null.
  if (type === 'nullable')
    return { ...inner, isNullable, ...(preset !== undefined && { getDefault: toGetter(preset, inner) }) }
  const wrapper = preset === undefined ? { ...inner, isOptional: true } : withDefault(inner, toGetter(preset, inner))
  return { ...wrapper, isNullable, needsKey: type === 'undefinedable' }
}

/**
 * A default that is a function may make a new id each time, so it is not shown. Checkboxes and lists are the exception:
 * if the form showed them empty, the post would say that the visitor had unticked them.
 */
function toGetter(preset: unknown, inner: Description): () => unknown {
  if (typeof preset !== 'function') return () => preset
  return CONTROLS[findKind(inner).control].canBeUnticked ? () => preset() : () => undefined
}

/** A getter that looks at the input, or has to wait, cannot be asked before there is a post. */
function describeLazy({ getter }: Node): Description {
  const inner = getter.length === 0 ? getter() : undefined
  ignoreRejection(inner)
  return inner?.kind === 'schema' ? describeValibot(inner) : UNKNOWN
}
