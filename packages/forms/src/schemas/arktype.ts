// ArkType, by its nodes. Each has a `kind`, and its parts under `inner`.

import { describeLiterals, describeUnion } from '../fields/combine.ts'
import type { Constraint } from '../fields/constraints.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import { applyConstraints } from './apply-constraints.ts'
import {
  describeInstance,
  describeObject,
  describeTuple,
  exactSize,
  maxSize,
  memoize,
  minSize,
  type Node,
  readMetadata,
  toRefinement,
  withDefault,
} from './describer.ts'

const DOMAINS: Record<string, Description> = {
  string: { kind: 'text' },
  number: { kind: 'number' },
  bigint: { kind: 'bigint' },
}

export const describeArkType = memoize((node) => applyConstraints(describeNode(node), readMetadata(node.meta)))

function describeNode(node: Node): Description {
  const { kind, inner } = node
  switch (kind) {
    case 'unit':
      return describeLiterals([inner.unit])
    case 'domain':
      return DOMAINS[inner.domain] ?? UNKNOWN
    case 'proto':
      return inner.proto === Array ? { kind: 'list', getItem: () => UNKNOWN } : describeInstance(inner.proto)
    case 'union':
      return describeUnion(inner.branches.map(describeArkType))
    case 'alias':
      return describeArkType(node.resolution)
    case 'morph':
      return describeMorph(inner)
    case 'intersection': {
      const base = inner.domain ?? inner.proto
      const described = inner.structure ? describeStructure(inner.structure.inner) : base && describeArkType(base)
      return described ? applyConstraints(described, listChecks(node)) : { ...UNKNOWN, needsKey: true }
    }
    default:
      return UNKNOWN
  }
}

/** A morph is a list of steps, of which the first is the type of the input. ArkType 2 keeps that one apart. */
function describeMorph({ in: given, morphs, declaredOut }: Node): Description {
  const [first, next, after] = given ? [given, ...morphs] : morphs
  if (first.kind === undefined) return UNKNOWN
  const input = describeArkType(first)
  if (declaredOut?.inner.proto === Date) return applyConstraints(input, [{ is: 'timestamp' }])
  // `string.trim |> string > 2` checks the trimmed text.
  const isTrimmed = next?.name === 'trimString' && after?.kind === 'intersection'
  return isTrimmed ? applyConstraints(input, [{ is: 'trim' }, ...listChecks(after)]) : input
}

function describeStructure({ required = [], optional = [], index, sequence }: Node): Description {
  if (sequence === undefined) {
    const props = Object.fromEntries([...required, ...optional].map((prop: Node) => [prop.key, prop]))
    return describeObject(() => props, index?.[0], describeProperty)
  }
  const { prefix = [], defaultables = [], optionals = [], variadic, postfix } = sequence.inner
  if (postfix) return { kind: 'list', getItem: () => UNKNOWN }
  const fixed = [
    ...prefix.map((value: Node) => ({ inner: { value } })),
    ...defaultables.map(([value, preset]: Node[]) => ({ inner: { value, default: preset } })),
    ...optionals.map((value: Node) => ({ kind: 'optional', inner: { value } })),
  ]
  if (fixed.length > 0 || !variadic)
    return describeTuple(fixed, variadic && { inner: { value: variadic } }, describeProperty)
  return { kind: 'list', getItem: () => describeArkType(variadic) }
}

/** In ArkType it is the key that is optional or has a default, and not the type of its value. */
const describeProperty = memoize(({ kind, inner }) => {
  const value = describeArkType(inner.value)
  if ('default' in inner)
    return withDefault(value, () => (typeof inner.default === 'function' ? inner.default() : inner.default))
  return kind === 'optional' ? { ...value, isOptional: true, needsKey: false } : value
})

function listChecks(node: Node): Constraint[] {
  const { min, max, divisor, minLength, maxLength, exactLength: exact, pattern = [], predicate = [] } = node.inner
  const translatePattern = ({ rule, flags, meta }: Node): Constraint => {
    const value = new RegExp(rule, flags)
    return { is: meta.format === 'email' ? 'email' : 'pattern', value }
  }
  return [
    { is: min?.exclusive ? 'exclusiveMinimum' : 'minimum', value: min?.rule },
    { is: max?.exclusive ? 'exclusiveMaximum' : 'maximum', value: max?.rule },
    ...(divisor ? [{ is: 'integer' } as const, { is: 'multipleOf', value: divisor.rule } as const] : []),
    ...minSize(minLength?.rule),
    ...maxSize(maxLength?.rule),
    ...exactSize(exact?.rule),
    ...pattern.map(translatePattern),
    ...predicate.map(
      ({ meta }: Node): Constraint => (meta.keyword === 'string.url' ? { is: 'url' } : toRefinement(node)),
    ),
  ]
}
