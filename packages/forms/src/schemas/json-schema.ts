// For any other library that implements Standard JSON Schema.

import { describeIntersection, describeLiterals, describeUnion } from '../fields/combine.ts'
import type { Constraint } from '../fields/constraints.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import type { Amendments } from './amendments.ts'
import { applyConstraints } from './apply-constraints.ts'
import { describeObject, describeTuple, memoize, type Node, readMetadata, withDefault } from './describer.ts'

const BOUNDS = [
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'multipleOf',
] as const
const FORMATS = new Map<unknown, Constraint>([
  ['email', { is: 'email' }],
  ['uri', { is: 'url' }],
  ['date', { is: 'day' }],
  ['date-time', { is: 'timestamp' }],
  ['password', { is: 'password' }],
])

/** `isNullForAbsent` is for a library that writes `undefined` as `null` in the schema of an optional member. */
export function describeJsonSchema(root: Node, isNullForAbsent: boolean, amendments?: Amendments): Description {
  const describeOnce = memoize((schema) => {
    const { $ref, anyOf, oneOf, allOf = [] } = schema
    const target = $ref?.split('/').slice(1).reduce(followPointer, root)
    const alternatives = (anyOf ?? oneOf)?.map(describe)
    const parts = [describe(target), ...allOf.map(describe), alternatives ? describeUnion(alternatives) : UNKNOWN]
    const described = applyConstraints(
      parts.reduce(describeIntersection, describeTypes(schema)),
      listJsonConstraints(schema),
    )
    const amended = amendments?.get(schema)?.(described) ?? described
    return 'default' in schema ? withDefault(amended, () => schema.default) : amended
  })
  // `true` and `false` are schemas too.
  const describe = (schema: Node) => (typeof schema === 'object' && schema !== null ? describeOnce(schema) : UNKNOWN)

  function describeTypes(schema: Node): Description {
    if ('const' in schema || schema.enum) return describeLiterals(schema.enum ?? [schema.const])
    const types: string[] = [schema.type ?? []].flat()
    return types.length === 0 ? UNKNOWN : describeUnion(types.map((type) => describeType(type, schema)))
  }

  function describeType(type: string, schema: Node): Description {
    const { items, prefixItems, properties = {}, required = [], additionalProperties: rest } = schema
    if (type === 'string') return { kind: schema.format === 'binary' ? 'file' : 'text' }
    if (type === 'number' || type === 'integer') return { kind: 'number', isInteger: type === 'integer' }
    if (type === 'boolean') return { kind: 'boolean' }
    if (type === 'null') return describeLiterals([null])
    if (type === 'array') {
      return prefixItems
        ? describeTuple(prefixItems, items, describe)
        : { kind: 'list', getItem: () => describe(items) }
    }
    const group = describeObject(() => properties, typeof rest === 'object' && rest, describe)
    const markOptional = ([name, member]: [string, Description]) => [
      name,
      required.includes(name)
        ? member
        : { ...member, isOptional: true, needsKey: false, isNullable: member.isNullable && !isNullForAbsent },
    ]
    // The members are kept, so that a schema that contains itself has the same members at every depth.
    let members: Record<string, Description> | undefined
    function getMembers(): Record<string, Description> {
      members ??= Object.fromEntries(Object.entries(group.getMembers()).map(markOptional))
      return members as Record<string, Description>
    }
    return { ...group, getMembers }
  }

  return describe(root)
}

/** A `$ref` is a URI, so its steps are percent-encoded (RFC 6901). Some libraries write them as they are. */
function followPointer(at: Node, step: string): Node {
  const find = (key: string) => at?.[key.replaceAll('~1', '/').replaceAll('~0', '~')]
  try {
    return find(decodeURIComponent(step)) ?? find(step)
  } catch {
    return find(step)
  }
}

/** The keywords of one schema that constrain a value. */
export function listJsonConstraints(schema: Node): Constraint[] {
  const { format, pattern, contentMediaType } = schema
  return [
    ...BOUNDS.map((is) => ({ is, value: schema[is] })),
    ...(format ? [FORMATS.get(format) ?? { is: 'format', value: format }] : []),
    ...toPatternConstraint(pattern),
    ...(contentMediaType ? [{ is: 'mediaTypes', value: [contentMediaType] } as const] : []),
    ...readMetadata(schema),
  ]
}

function toPatternConstraint(pattern: string | undefined): Constraint[] {
  try {
    return pattern === undefined ? [] : [{ is: 'pattern', value: new RegExp(pattern, 'u') }]
  } catch {
    // The pattern is invalid with the `u` flag, so a browser would not read it as the schema's library does.
    return []
  }
}
