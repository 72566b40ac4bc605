// Zod, Valibot and ArkType are described from their internal structure, because JSON Schema cannot say that a value is a
// `Date`, is trimmed first, or comes from a codec.
import { lazy, type StandardSchema } from '@pagewright/core'
import { DESCRIBE, type Description, UNKNOWN } from '../fields/description.ts'
import type { GroupDescription } from '../fields/group.ts'
import type { ListDescription } from '../fields/list.ts'
import { findAmendments } from './amendments.ts'
import { describeArkType } from './arktype.ts'
import { type Describe, memoize, type Node } from './describer.ts'
import { describeJsonSchema } from './json-schema.ts'
import { describeValibot } from './valibot.ts'
import { describeZod3 } from './zod3.ts'
import { describeZod4 } from './zod4.ts'

/** What a schema says about its input. A schema that says nothing still validates, but gets no conversion and no constraints. */
export const describeSchema: (schema: StandardSchema) => Description = memoize((schema: Node) => {
  if (typeof schema[DESCRIBE] === 'function') return schema[DESCRIBE]()
  const describe = findDescriber(schema)
  if (describe === undefined) return describeByJsonSchema(schema)
  return readOrFallBack(
    () => describe(schema),
    () => describeByJsonSchema(schema),
    new WeakMap(),
  )
})

function findDescriber(schema: Node): Describe | undefined {
  const { vendor } = schema['~standard']
  if (vendor === 'zod' && schema._zod) return describeZod4
  if (vendor === 'zod' && schema._def?.typeName) return describeZod3
  if (vendor === 'valibot' && schema.kind === 'schema') return describeValibot
  return vendor === 'arktype' && schema.inner ? describeArkType : undefined
}

const describeByJsonSchema = memoize((schema) => {
  const { vendor, jsonSchema } = schema['~standard']
  try {
    const json = jsonSchema?.input({ target: 'draft-2020-12' })
    const described = describeJsonSchema(json, vendor === 'effect', findAmendments(schema, json))
    // Effect leaves out what JSON Schema cannot say. Other libraries may write something stricter in its place: Joi and
    // VineJS drop the flags of a pattern, and the steps that change a value or fill in a missing one.
    return vendor === 'effect' ? described : { ...described, isUnchecked: true }
  } catch {
    // A converter throws for what JSON Schema cannot express.
    return UNKNOWN
  }
})

type Read = () => Description
/** The guarded copy of each description, so that the copy of a schema that contains itself also contains itself. */
type Copies = WeakMap<Description, Description>

/**
 * A describer throws a `TypeError` where a version of its library keeps a schema in another way. That part is then
 * described by `fallback`, which reads the same place in the JSON Schema.
 */
function readOrFallBack(read: Read, fallback: Read, copies: Copies): Description {
  return unlessUnreadable(() => {
    const description = read()
    if (!copies.has(description)) copies.set(description, guardParts(description, fallback, copies))
    return copies.get(description) as Description
  }, fallback)
}

/**
 * The parts of a list or a group are described only when they are needed, so each needs a guard of its own. Each is read
 * once, because a describer that has thrown says `UNKNOWN` the next time.
 */
function guardParts(description: Description, fallback: Read, copies: Copies): Description {
  const getFallback = fallback as () => Partial<Omit<ListDescription, 'kind'> & Omit<GroupDescription, 'kind'>>
  function guard(part: Read, findFallback?: () => Description | undefined): Read {
    return lazy(() => readOrFallBack(part, () => findFallback?.() ?? UNKNOWN, copies))
  }

  if (description.kind === 'union')
    return { ...description, branches: description.branches.map((branch) => guard(() => branch)()) }
  if (description.kind === 'list')
    return { ...description, getItem: guard(description.getItem, () => getFallback().getItem?.()) }
  if (description.kind !== 'group') return description

  const { getMembers, getRest, getMapKey } = description
  const getFallbackMembers = () => getFallback().getMembers?.() ?? {}
  function guardMember([name, member]: [string, Description]): [string, Description] {
    const findFallback = () => getFallbackMembers()[name]
    return [name, guard(() => member, findFallback)()]
  }
  const readMembers = () => Object.fromEntries(Object.entries(getMembers()).map(guardMember))
  return {
    ...description,
    getMembers: lazy(() => unlessUnreadable(readMembers, getFallbackMembers)),
    getRest: getRest && guard(getRest, () => getFallback().getRest?.()),
    ...(getMapKey && { getMapKey: guard(getMapKey) }),
  }
}

function unlessUnreadable<T>(read: () => T, fallback: () => T): T {
  try {
    return read()
  } catch (error) {
    if (error instanceof TypeError) return fallback()
    throw error
  }
}
