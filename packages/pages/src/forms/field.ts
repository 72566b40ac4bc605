/** The keywords of JSON Schema that say something about a form. */
export interface JsonSchema {
  $ref?: string
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
  type?: string | string[]
  format?: string
  properties?: Record<string, JsonSchema>
  additionalProperties?: JsonSchema | boolean
  required?: string[]
  items?: JsonSchema
  enum?: unknown[]
  const?: unknown
  default?: unknown
  writeOnly?: boolean
  minLength?: number
  maxLength?: number
  minItems?: number
  pattern?: string
  minimum?: number
  maximum?: number
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  multipleOf?: number
  contentMediaType?: string
}

/** Not a type of JSON: a field whose schema wants a `Date` object. */
export const DATE = 'date'

/** What a schema says about one field of a form, or about the form itself. One that it does not know allows anything. */
export class Field {
  readonly rules: JsonSchema
  /** The one type that it has besides null, if there is just one. */
  readonly type: string | undefined
  readonly isRequired: boolean
  readonly isNullable: boolean
  /** Whether the schema names the empty string as an alternative, as in "an email or ''". */
  readonly allowsBlank: boolean
  readonly #root: JsonSchema
  readonly #children = new Map<string, Field>()

  constructor(schema: JsonSchema, root = schema, isRequired = true) {
    const variants = listVariants(schema, root, 0)
    const others = variants.filter((each) => each.type !== 'null' && each.const !== '')
    this.rules = merge(others)
    const types = [this.rules.type ?? []].flat()
    const own = types.filter((type) => type !== 'null')
    this.type = own.length === 1 ? own[0] : undefined
    this.isRequired = isRequired
    this.isNullable = types.includes('null') || variants.some((each) => each.type === 'null')
    this.allowsBlank = variants.some((each) => each.const === '' || each.enum?.includes(''))
    this.#root = root
  }

  get names(): string[] {
    return Object.keys(this.rules.properties ?? {})
  }

  get isFile(): boolean {
    return this.rules.format === 'binary'
  }

  /** The field of an item of this list, or of a property of this object. */
  child(step = ''): Field {
    const { properties = {}, required = [], items, additionalProperties } = this.rules
    // Every other name shares one entry, so that names from visitors cannot make this grow.
    const key = Object.hasOwn(properties, step) ? step : ''
    let child = this.#children.get(key)
    if (child === undefined) {
      const other = items ?? (typeof additionalProperties === 'object' ? additionalProperties : {})
      child = new Field(properties[key] ?? other, this.#root, items !== undefined || required.includes(key))
      this.#children.set(key, child)
    }
    return child
  }

  /** Whether it is a file, or has one anywhere in it. */
  hasFile(depth = 0): boolean {
    const children = this.type === 'array' ? [''] : this.names
    return this.isFile || (depth < 8 && children.some((name) => this.child(name).hasFile(depth + 1)))
  }
}

/** Follows references, and lists the alternatives of unions. */
function listVariants(schema: JsonSchema, root: JsonSchema, depth: number): JsonSchema[] {
  const { $ref, anyOf, oneOf, allOf = [], ...own } = schema
  if (depth > 8) return [own]
  const target = $ref
    ?.split('/')
    .slice(1)
    .reduce<JsonSchema | undefined>((at, step) => at && Reflect.get(at, step), root)
  const parts = [...allOf, target ?? {}].filter((part) => Object.keys(part).length > 0)
  const base = parts.map((part) => merge(listVariants(part, root, depth + 1))).reduce(intersect, own)
  const union = (anyOf ?? oneOf)?.flatMap((each) => listVariants(each, root, depth + 1))
  return union?.map((each) => intersect(base, each)) ?? [base]
}

function intersect(a: JsonSchema, b: JsonSchema): JsonSchema {
  if (!a.properties || !b.properties) return { ...b, ...a }
  const required = [...(a.required ?? []), ...(b.required ?? [])]
  return { ...b, ...a, required, properties: { ...b.properties, ...a.properties } }
}

/** What all alternatives have in common. */
function merge(variants: JsonSchema[]): JsonSchema {
  const [first = {}, ...rest] = variants
  if (rest.length === 0) return first
  const shared = Object.entries(first).filter(([key, value]) => rest.every((each) => Reflect.get(each, key) === value))
  const merged: JsonSchema = Object.fromEntries(shared)
  if (variants.every((each) => 'const' in each)) merged.enum = variants.map((each) => each.const)
  if (merged.format === 'binary') merged.contentMediaType = variants.map((each) => each.contentMediaType).join(',')
  if (merged.type !== 'object') return merged

  const names = new Set(variants.flatMap((each) => Object.keys(each.properties ?? {})))
  const joinProperty = (name: string) => ({ anyOf: variants.flatMap((each) => each.properties?.[name] ?? []) })
  merged.properties = Object.fromEntries([...names].map((name) => [name, joinProperty(name)]))
  merged.required = [...names].filter((name) => variants.every((each) => each.required?.includes(name)))
  return merged
}
