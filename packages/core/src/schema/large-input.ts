// For libraries that cannot be stopped at the limit of issues. A large input that is sure to be refused gets one issue
// from us, and the library never lists what is wrong with each of its values.
import { isObject } from '../values.ts'
import { MAX_SURPLUS, MAX_VALUES } from './limits.ts'
import type { Internal } from './run.ts'
import type { SchemaIssue, StandardSchema } from './standard.ts'

export function refuseLargeInput(schema: StandardSchema, input: unknown): SchemaIssue | undefined {
  if (!isLarge(input)) return undefined
  const issue = findOverlongList(findJsonSchema(schema), input)
  if (issue || schema['~standard'].vendor !== 'arktype') return issue
  // `allows()` stops at the first wrong value.
  if ((schema as Internal).allows?.(input) !== false) return undefined
  return { message: `Some values are not valid, and there are more than ${MAX_VALUES} to check.` }
}

const hasValues = (value: unknown): value is Record<string, unknown> => isObject(value) && !ArrayBuffer.isView(value)

function isLarge(input: unknown): boolean {
  const waiting = [input]
  let count = 0
  while (waiting.length > 0) {
    const value = waiting.pop()
    if (!hasValues(value)) continue
    const children = Array.isArray(value) ? value : Object.values(value)
    count += children.length
    if (count > MAX_VALUES) return true
    waiting.push(...children)
  }
  return false
}

function findJsonSchema(schema: StandardSchema): Internal {
  try {
    return schema['~standard'].jsonSchema?.input({ target: 'draft-2020-12' })
  } catch {
    // A converter throws for what JSON Schema cannot express.
    return undefined
  }
}

/** Looks for a list far beyond its `maxItems`. It does not look into a union, of which another branch may accept it. */
function findOverlongList(root: Internal, input: unknown): SchemaIssue | undefined {
  function find(given: Internal, value: unknown, path: (string | number)[]): SchemaIssue | undefined {
    if (!given || !hasValues(value) || path.length > 32) return undefined
    const node = given.$ref ? root.$defs?.[given.$ref.split('/').at(-1)] : given
    const isList = Array.isArray(value)
    if (isList) {
      const max = [node, ...(node?.allOf ?? [])].find((each) => each?.maxItems !== undefined)?.maxItems
      if (value.length > max + MAX_SURPLUS) return { message: `There may be at most ${max} entries.`, path }
    }
    if (!node || node.prefixItems || node.patternProperties) return undefined
    for (const [key, child] of isList ? value.entries() : Object.entries(value)) {
      if (!hasValues(child)) continue
      const part = isList ? node.items : (node.properties?.[key] ?? node.additionalProperties)
      const issue = find(part, child, [...path, key])
      if (issue) return issue
    }
    return undefined
  }
  return find(root, input, [])
}
