// What the JSON Schema of Joi and of VineJS leaves out. Each library also has a public description of its own, which is
// walked beside the JSON Schema.
import { type Description, UNKNOWN } from '../fields/description.ts'
import { formatVineDate } from '../formats/vine-dates.ts'
import type { Node } from './describer.ts'

/** By the node of the JSON Schema: a function that corrects its description. */
export type Amendments = Map<Node, (description: Description) => Description>

export function findAmendments(schema: Node, json: Node): Amendments {
  const amendments: Amendments = new Map()
  const { vendor } = schema['~standard']
  if (vendor === 'joi') amendJoi(schema.describe?.(), json, amendments)
  if (vendor === 'vinejs') {
    const { schema: root, refs } = schema.toJSON?.() ?? {}
    amendVine(root?.schema, json, refs, amendments)
  }
  return amendments
}

/** A nullable object or list may be written as a union with `null`. */
const findKeyword = (json: Node, keyword: string) =>
  [json, ...(json.anyOf ?? [])].find((each) => each[keyword])?.[keyword]

/** Joi refuses `''` for a string, unless it has `allow('')` or `min(0)`. A `timestamp()` takes only a number. */
function amendJoi(node: Node, json: Node, amendments: Amendments): void {
  if (!node || !json) return
  const { type, allow, rules, flags, keys = {}, items, patterns, matches = [] } = node
  const allowsEmpty = allow?.includes('') || rules?.some(({ name, args }: Node) => name === 'min' && args.limit === 0)
  if (type === 'string' && allowsEmpty && !flags?.empty) amendments.set(json, (text) => ({ ...text, allowsEmpty }))
  if (type === 'date' && (flags?.format === 'javascript' || flags?.format === 'unix')) {
    const writeDate = (date: Date) => String(date.getTime() / (flags.format === 'unix' ? 1000 : 1))
    amendments.set(json, ({ isNullable = false, allowsEmpty = false }) => ({
      ...UNKNOWN,
      isNullable,
      allowsEmpty,
      writeDate,
    }))
  }

  for (const key of Object.keys(keys)) amendJoi(keys[key], findKeyword(json, 'properties')?.[key], amendments)
  if (items?.length === 1) amendJoi(items[0], findKeyword(json, 'items'), amendments)
  if (patterns?.length === 1) amendJoi(patterns[0].rule, findKeyword(json, 'additionalProperties'), amendments)
  if (matches.length === json.anyOf?.length)
    for (const [index, match] of matches.entries()) amendJoi(match.schema, json.anyOf[index], amendments)
}

/** The JSON Schema of `vine.date()` is empty, but it takes only text in its formats. */
function amendVine(node: Node, json: Node, refs: Node, amendments: Amendments): void {
  if (!node || !json) return
  if (node.subtype === 'date') {
    const formats = refs[node.dataTypeValidatorFnId]?.options?.formats
    const writeDate = (date: Date) => formatVineDate(date, formats)
    amendments.set(json, () => ({ ...UNKNOWN, isNullable: node.allowNull, writeDate }))
  }
  // That of `vine.boolean()` lists every spelling that it takes, as if they were choices.
  if (node.subtype === 'boolean') amendments.set(json, () => ({ kind: 'boolean', isNullable: node.allowNull }))
  if (node.subtype === 'checkbox') amendments.set(json, () => ({ kind: 'boolean', only: true }))
  for (const member of node.properties ?? []) {
    const parts = findKeyword(json, node.type === 'tuple' ? 'prefixItems' : 'properties')
    amendVine(member, parts?.[member.fieldName], refs, amendments)
  }
  amendVine(node.each, findKeyword(json, node.type === 'array' ? 'items' : 'additionalProperties'), refs, amendments)
}
