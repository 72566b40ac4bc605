import { escapeHtml, formatFieldName } from '@pagewright/core'
import { createField } from '../fields/create.ts'
import { UNKNOWN } from '../fields/description.ts'
import type { Field } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { createFieldSearch } from '../fields/search.ts'
import { parseName } from '../read/names.ts'

/** The cache has limits, because visitors choose the keys of a record and the number of rows, and so the names. */
const MAX_CACHED = 2000
const MAX_CACHED_LENGTH = 200

/** What is the same in every response about one name in a form. */
export class Control {
  readonly path: readonly string[]
  /** The form, and then the field at each step of the path. */
  readonly chain: readonly Field[]
  readonly field: Field
  /** The field of one value: for a list that of its items, and otherwise `field`. */
  readonly item: Field
  /** The name in its standard spelling, such as `rows[0][sku]`. Messages are looked up by it. */
  readonly key: string
  /** The spelling that a browser must send. */
  readonly name: string
  readonly nameAttribute: string
  /** Ends the id of the control's message. */
  readonly idSuffix: string
  /** Whether the schema refuses a blank here. In a spare row, which is dropped, a blank is allowed all the same. */
  readonly isRequired: boolean
  /** The lists that the control is in a row of, each with the index of that row. */
  readonly lists: readonly { readonly key: string; readonly index: number; readonly minItems: number }[]
  readonly isUnchecked: boolean
  readonly password: 'declared' | 'guessed' | undefined

  constructor(root: Field, name: string) {
    const path = parseName(root, name)
    const chain = [root]
    for (const step of path) chain.push(chain.at(-1)?.findChild(step) ?? createField(UNKNOWN))
    const field = chain.at(-1) as Field

    this.path = path
    this.chain = chain
    this.field = field
    this.item = field instanceof ListField ? field.item : field
    this.key = formatFieldName(path)
    this.name = name.includes('.') ? this.key + (name.endsWith('[]') ? '[]' : '') : name
    this.nameAttribute = `name="${escapeHtml(this.name)}"`
    this.idSuffix = createIdSuffix(path)
    this.isRequired =
      chain.every((each) => each.isRequired) && !(field instanceof ListField && !field.description.minItems)
    this.lists = chain.slice(0, -1).flatMap((each, depth) =>
      each instanceof ListField
        ? {
            key: formatFieldName(path.slice(0, depth)),
            index: Number(path[depth]),
            minItems: each.description.minItems ?? 0,
          }
        : [],
    )
    this.isUnchecked = [...chain, this.item].some(({ description }) => description.isUnchecked)
    this.password = this.item.classifyPassword(path.at(-1) ?? '')
  }
}

export const toIdPart = (text: string) => text.replace(/\s/g, '_')

/** The id that `field()` gives a control. The id of its message adds `-error` to it. */
export function createControlId(formName: string, { path }: { readonly path: readonly (string | number)[] }): string {
  return toIdPart([formName, ...path].join('-'))
}

export function createIdSuffix(path: readonly (string | number)[]): string {
  return toIdPart(['', ...path, 'error'].join('-'))
}

const controls = new WeakMap<Field, Map<string, Control>>()

export function findControl(root: Field, name: string): Control {
  let known = controls.get(root)
  if (known === undefined) {
    known = new Map()
    controls.set(root, known)
  }
  let control = known.get(name)
  if (control === undefined) {
    const isKept = known.size < MAX_CACHED && name.length <= MAX_CACHED_LENGTH
    // A copy, so that a name does not keep alive a longer string that it was cut from.
    const own = isKept ? structuredClone(name) : name
    control = new Control(root, own)
    if (isKept) known.set(own, control)
  }
  return control
}

/** Whether the form has a file input anywhere in it. */
export const hasFile = createFieldSearch(({ kind }) => kind.control === 'file')
