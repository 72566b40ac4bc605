// What the describers of all libraries need. Each reads the structure in which its library keeps a schema, because JSON
// Schema cannot say what a form must know: that a value is a Date, is trimmed first, or comes from a codec.
import { callSchema, ignoreRejection, type SchemaIssue, type StandardSchema } from '@pagewright/core'
import type { Constraint } from '../fields/constraints.ts'
import { KINDS } from '../fields/create.ts'
import { type Description, UNKNOWN } from '../fields/description.ts'
import type { GroupDescription } from '../fields/group.ts'
import type { Metadata } from '../fields/kind.ts'

// biome-ignore lint/suspicious/noExplicitAny: the structure of another library's schema
export type Node = any
export type Describe = (node: Node) => Description

/** Describes each node once. A node that is reached again before it is done, as in `lazy(() => self.or(…))`, is unknown. */
export function memoize(describe: Describe): Describe {
  const known = new WeakMap<object, Description>()
  return (node) => {
    if (!known.has(node)) {
      known.set(node, UNKNOWN)
      known.set(node, describe(node))
    }
    return known.get(node) as Description
  }
}

export function describeObject(getShape: () => Record<string, Node>, rest: Node, describe: Describe): GroupDescription {
  const getMembers = () => Object.fromEntries(Object.entries(getShape()).map(([name, node]) => [name, describe(node)]))
  return { kind: 'group', getMembers, getRest: rest ? () => describe(rest) : undefined }
}

export function describeTuple(items: readonly Node[], rest: Node, describe: Describe): Description {
  return { ...describeObject(() => ({ ...items }) as Record<string, Node>, rest, describe), isTuple: true }
}

/** A record whose keys are all required, such as the values of an enum, is described as an object with those members. */
export function describeRecord(value: Node, requiredKeys: readonly unknown[], describe: Describe): Description {
  const shape = Object.fromEntries(requiredKeys.map((key) => [key, value]))
  return describeObject(() => shape, requiredKeys.length > 0 ? undefined : value, describe)
}

export function describeMap(key: Node, value: Node, describe: Describe): Description {
  return { ...describeObject(() => ({}), value, describe), getMapKey: () => describe(key) }
}

export function describeInstance(type: unknown): Description {
  if (type === File || type === Blob) return { kind: 'file' }
  if (type === Set) return { kind: 'list', getItem: () => UNKNOWN, isSet: true }
  if (type === Map) return describeMap(UNKNOWN, UNKNOWN, () => UNKNOWN)
  return type === Date ? { kind: 'date' } : UNKNOWN
}

export function withDefault(inner: Description, getDefault: () => unknown): Description {
  return { ...inner, isOptional: true, needsKey: false, takesBlank: undefined, getDefault }
}

/** For a schema that replaces invalid input with a fallback, and so refuses nothing. */
export function withFallback(inner: Description): Description {
  return { ...inner, isOptional: true, isUnchecked: true }
}

/** The constraint for a rule of `node` that we cannot look into, such as a function of the app. */
export function toRefinement(node: StandardSchema): Constraint {
  function explainMissing(): SchemaIssue | undefined {
    const result = callSchema(node, undefined)
    ignoreRejection(result)
    return result instanceof Promise ? undefined : result.issues?.[0]
  }
  return { is: 'refinement', explainMissing }
}

/** The constraints in a schema's metadata. The keys are those of JSON Schema and OpenAPI, where those have one. */
export function readMetadata(metadata: Metadata | undefined): Constraint[] {
  if (!metadata) return []
  const constraints: Constraint[] = []
  if (metadata.format === 'password' || metadata.writeOnly === true) constraints.push({ is: 'password' })
  for (const kind of KINDS) {
    const convert = kind.readMetadata?.(metadata)
    if (convert) constraints.push({ is: 'notation', convert })
  }
  return constraints
}

// Most libraries have one rule for both the length of a text and the size of a list.
export const minSize = (value: unknown): Constraint[] => [
  { is: 'minLength', value },
  { is: 'minItems', value },
]
export const maxSize = (value: unknown): Constraint[] => [
  { is: 'maxLength', value },
  { is: 'maxItems', value },
]
export const exactSize = (value: unknown): Constraint[] => [...minSize(value), ...maxSize(value)]
