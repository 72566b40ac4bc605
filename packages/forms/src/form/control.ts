import { escapeHtml, formatFieldName } from '@pagewright/core'
import { createField } from '../fields/create.ts'
import { UNKNOWN } from '../fields/description.ts'
import type { Field } from '../fields/field.ts'
import { ListField } from '../fields/list.ts'
import { mayBePassword } from '../fields/passwords.ts'
import { createFieldSearch } from '../fields/search.ts'
import { parseName } from '../read/names.ts'

/** Visitors choose the keys of a record and the number of rows, and so how many names there are and how long. */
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
  /** The one spelling of the name that errors go by. */
  readonly key: string
  /** The spelling that a browser must send. */
  readonly name: string
  readonly nameAttribute: string
  /** Ends the id of the control's message. */
  readonly idSuffix: string
  /** Whether the schema refuses a blank here, as long as the rows around the control are needed. */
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
    this.password = classifyPassword(this.item, path.at(-1) ?? '')
  }
}

export const toIdPart = (text: string) => text.replace(/\s/g, '_')

/** The id that `field()` gives a control. That of its message is the same with `-error`. */
export function createControlId(formName: string, { path }: { readonly path: readonly (string | number)[] }): string {
  return toIdPart([formName, ...path].join('-'))
}

export function createIdSuffix(path: readonly (string | number)[]): string {
  return toIdPart(['', ...path, 'error'].join('-'))
}

function classifyPassword({ description }: Field, name: string): Control['password'] {
  if (description.kind === 'text') {
    return description.isPassword ? 'declared' : description.looksLikePassword ? 'guessed' : undefined
  }
  return (description.kind === 'unknown' || description.kind === 'union') && mayBePassword(name) ? 'guessed' : undefined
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
export const hasFile = createFieldSearch(({ kind }) => kind === 'file')
