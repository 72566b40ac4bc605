// What the describers of all libraries need. Each reads the structure in which its library keeps a schema, because JSON
// Schema cannot say what a form must know: that a value is a Date, is trimmed first, or comes from a codec.
import { callSchema, ignoreRejection, type SchemaIssue, type StandardSchema } from '@pagewright/core'
import { type Description, type GroupDescription, UNKNOWN } from '../fields/description.ts'
import type { Check } from './apply-constraints.ts'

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

/** A record whose keys are all required, as those of an enum can be, is an object. */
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
  return { ...inner, isOptional: true, needsKey: false, getDefault }
}

/** For a schema that replaces invalid input with a fallback, and so refuses nothing. */
export function withFallback(inner: Description): Description {
  return { ...inner, isOptional: true, isUnchecked: true }
}

/** A rule that is opaque to us, on the schema `node`. */
export function toRefinement(node: StandardSchema): Check {
  function explainMissing(): SchemaIssue | undefined {
    const result = callSchema(node, undefined)
    ignoreRejection(result)
    return result instanceof Promise ? undefined : result.issues?.[0]
  }
  return { is: 'refinement', explainMissing }
}

/** The checks for a schema's metadata. Where JSON Schema or OpenAPI has a word for one, that is used. */
export function readMetadata(metadata: Readonly<Record<string, unknown>> | undefined): Check[] {
  const { format, writeOnly, timeZone, locale } = metadata ?? {}
  const checks: Check[] = []
  if (format === 'password' || writeOnly === true) checks.push({ is: 'password' })
  if (format === 'decimal') checks.push({ is: 'decimal' })
  if (typeof locale === 'string' || locale === true) checks.push({ is: 'locale', value: locale })
  if (typeof timeZone === 'string') checks.push({ is: 'timeZone', value: timeZone })
  return checks
}

export const exactLength = (value: unknown): Check[] => [
  { is: 'minLength', value },
  { is: 'maxLength', value },
]
