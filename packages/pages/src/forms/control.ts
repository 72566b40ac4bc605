import { escapeHtml, formatFieldName, parseFieldName } from '@pagewright/core'
import { type Attributes, formatAttributes } from './attributes.ts'
import { chooseInputType, getConstraints } from './constraints.ts'
import type { Field } from './field.ts'

const PASSWORD = /pass(word|wd|phrase|code)|(^|_)(pass|pwd|secret)($|_)/i
const REPEAT = /^(confirm|confirmation|repeat|again|verify)$/i
/** Visitors choose how many rows a list has, and so how many names there are. */
const MAX_REMEMBERED = 2000
const MAX_REMEMBERED_LENGTH = 200

/** What is the same in every response about one name in a form. */
export class Control {
  readonly field: Field
  readonly path: readonly string[]
  /** The one spelling of the name that errors go by. */
  readonly key: string
  /** The spelling that a browser must send. */
  readonly name: string
  readonly errorId: string
  readonly isRequired: boolean
  readonly isSecret: boolean
  /** The `type` of its input, unless it is one choice of several. */
  readonly type: string | undefined
  readonly constraints: Attributes
  /** The attributes of its input, written out: those before its state, those for an error, and those after. */
  readonly written: { readonly before: string; readonly invalid: string; readonly after: string }

  constructor(action: string, root: Field, name: string) {
    this.path = parseFieldName(name)
    const chain = [root]
    for (const step of this.path) chain.push((chain.at(-1) as Field).child(step))
    const field = chain.at(-1) as Field
    const item = field.type === 'array' ? field.child() : field

    this.field = field
    this.key = formatFieldName(this.path)
    this.name = name.includes('.') ? this.key : name
    this.errorId = [action, ...this.path, 'error'].join('-').replace(/\s/g, '_')
    this.isRequired =
      (item === field || Boolean(field.rules.minItems)) &&
      chain.every((each) => each.isRequired && !each.isNullable && !each.allowsBlank)
    this.isSecret = isSecret(item, this.path.at(-1) ?? '', chain.at(-2)?.names ?? [])
    this.type = this.isSecret ? 'password' : chooseInputType(item)
    this.constraints = { multiple: item.isFile && item !== field, ...getConstraints(item) }
    this.written = {
      before: String(formatAttributes({ type: this.type, name: this.name, required: this.isRequired })),
      invalid: ` aria-invalid="true" aria-describedby="${escapeHtml(this.errorId)}"`,
      after: ` ${formatAttributes(this.constraints)}`.trimEnd(),
    }
  }
}

/** Gives the controls of one action's form, each worked out once. */
export function createControlCache(action: string, root: Field): (name: string) => Control {
  const known = new Map<string, Control>()
  return (name) => {
    let control = known.get(name)
    if (control === undefined) {
      control = new Control(action, root, String(name))
      if (known.size < MAX_REMEMBERED && name.length <= MAX_REMEMBERED_LENGTH) known.set(name, control)
    }
    return control
  }
}

/** Most schemas cannot say that a field is a password, so its name counts too. */
function isSecret({ rules, type }: Field, name: string, siblings: readonly string[]): boolean {
  if (rules.format === 'password' || rules.writeOnly) return true
  if (type !== 'string' && type !== undefined) return false
  return PASSWORD.test(name) || (REPEAT.test(name) && siblings.some((each) => PASSWORD.test(each)))
}
