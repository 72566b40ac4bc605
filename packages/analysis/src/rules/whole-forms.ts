// Finds forms that would lose a visitor's work, or save it to the wrong record, because of what their page prints.
import type { ActionInspection, PageInspection } from '@pagewright/core'
import type { Problem } from '../problem.ts'
import { type Branch, goTogether } from '../read/branches.ts'
import { listFieldsAfter } from '../read/field-names.ts'
import { type FormUse, FormUses } from '../read/form-uses.ts'
import type { Project } from '../read/project.ts'
import { readStringLiteral, splitConcatenation } from '../read/syntax.ts'
import { createWarning, type Template } from '../read/templates.ts'
import { FIELD_METHODS, readFieldName } from './fields.ts'

/** The methods that print a control, or the attributes of the `<form>`. */
const PRINTS_CONTROL = /^(attrs|field|textarea|select|addRow|removeRow|refresh|leave)$/
/** A control for a row's id, as in `name="<%= row %>[id]"`. */
const ID_BY_HAND = /\bname\s*[=:].*(\[id\]|\.id["'`])/

interface Finding {
  readonly use: FormUse | undefined
  readonly message: string
}

export function checkWholeForms(template: Template, project: Project): Problem[] {
  const { page } = template
  if (!page?.actions?.length) return []
  const uses = new FormUses(template, project)

  const findings = page.actions.flatMap((action) => {
    const all = uses.all.filter((use) => use.action === action.name)
    const originals = all.filter(({ isCopy }) => !isCopy)
    const copies = all.filter(({ isCopy }) => isCopy)
    const repeats = findRepeats(originals)
    // What seems to be missing may be printed where the form could not be followed.
    if (!uses.isComplete(action.name)) return repeats
    return [
      ...repeats,
      ...[originals, copies].flatMap((each) => [
        ...findMissingHidden(each, explainHidden(each, action) ?? explainAction(each, action, uses.templates)),
        ...findReservedFields(each, action),
        ...(action.hasRecord ? findRowsWithoutId(each, page, uses.templates) : []),
      ]),
    ]
  })
  return findings.flatMap(({ use, message }) =>
    use?.position === undefined ? [] : createWarning(template, use.position, message),
  )
}

/** Why a form depends on the fields of `hidden()`, if it does. */
function explainHidden(uses: readonly FormUse[], { hasRecord, isGuardedByDrafts }: ActionInspection) {
  if (uses.some(({ isCopy }) => isCopy)) return 'a post does not say which copy it is from'
  if (hasRecord) return "a save may undo someone else's change to the record"
  if (uses.some(({ method }) => method === 'leave')) return 'leave() cannot keep what was typed'
  return isGuardedByDrafts ? 'a double click acts twice, and no draft is kept' : undefined
}

/** Without `hidden()`, only a control that is written by hand can send the name of an action. */
function explainAction(uses: readonly FormUse[], { name }: ActionInspection, templates: Set<Template>) {
  const isUnnamed = uses.some(({ element }) => element) && ![...templates].some(({ text }) => text.includes('_action'))
  return name !== 'default' && isUnnamed ? `its post does not reach the action "${name}"` : undefined
}

function findMissingHidden(uses: readonly FormUse[], reason: string | undefined): Finding[] {
  if (reason === undefined) return []
  const message = `This form does not print its hidden(), so ${reason}. Print it inside the <form>.`
  const hidden = uses.filter((use) => use.method === 'hidden' && getParent(use).type !== 'ExpressionStatement')
  const controls = uses.filter(({ method }) => PRINTS_CONTROL.test(method))
  if (hidden.length === 0) return [{ use: controls[0], message }]

  // A start tag alone proves nothing: each branch of a condition may have one, before the fields that they share.
  const lacking = controls.filter(
    (use) => use.element && use.call.arguments.length > 0 && !hidden.some((each) => mayBeInSameForm(each, use)),
  )
  return listFirstOfEachElement(lacking).map((use) => ({ use, message }))
}

function mayBeInSameForm(hidden: FormUse, control: FormUse): boolean {
  if (hidden.element) return hidden.element === control.element
  const { template, call } = hidden
  const parent = getParent(hidden)
  const isPrintedInPlace =
    parent.type === 'CallExpression' &&
    parent.callee.type === 'Identifier' &&
    parent.callee.name === '__print' &&
    template.branches.find(call.start).every(({ choice }) => choice.kind !== 'function')
  return template !== control.template || !isPrintedInPlace
}

const getParent = ({ template, call }: FormUse) => template.analysis.getParent(call)

const listFirstOfEachElement = (uses: readonly FormUse[]) =>
  uses.filter((use) => uses.find(({ element }) => element === use.element) === use)

function findReservedFields(uses: readonly FormUse[], action: ActionInspection): Finding[] {
  const use = explainHidden(uses, action) ? uses.find(({ method }) => method === 'hidden') : undefined
  return action.reservedFields.map((name) => ({
    use,
    message: `This form uses the name "${name}" itself, so the schema's field of that name gets no value. Rename the field.`,
  }))
}

/** A `<form>` with nothing but buttons and hand-written fields shows nothing of a post, so it may be repeated. */
function findRepeats(uses: readonly FormUse[]): Finding[] {
  const showing = uses.filter(({ method, call }) => FIELD_METHODS.includes(method) && call.arguments.length > 0)
  const firsts = listFirstOfEachElement(showing)
  const printed = firsts.flatMap((use) => (use.element ? { use, branches: use.element.branches } : []))

  return printed.flatMap(({ use, branches }, index) => {
    // A condition inside a loop may well hold for only one of its rounds.
    const isInLoop = branches.at(-1)?.choice.kind === 'loop'
    const isSecond = printed.slice(0, index).some((earlier) => arePrintedTogether(earlier.branches, branches))
    if (!isInLoop && !isSecond) return []
    const how = isInLoop ? 'in each round of a loop' : 'twice'
    const message = `This form is printed ${how}, so a refused post of one shows in all. Give each a key, with for(key).`
    return { use, message }
  })
}

function arePrintedTogether(one: readonly Branch[], other: readonly Branch[]): boolean {
  const apart = [...one.slice(other.length), ...other.slice(one.length)]
  return goTogether(one, other) && apart.every(({ isExpected, choice }) => isExpected && choice.kind !== 'function')
}

function findRowsWithoutId(uses: readonly FormUse[], page: PageInspection, templates: Set<Template>): Finding[] {
  const controls = uses.filter(({ method, call }) => /^(attrs|field)$/.test(method) && call.arguments.length > 0)
  const names = controls.map(readBracketedName)
  if (names.includes(undefined) || [...templates].some(({ text }) => ID_BY_HAND.test(text))) return []

  return uses.flatMap((use) => {
    const list = use.method === 'rows' ? readBracketedName(use) : undefined
    if (list === undefined || !listFieldsAfter(page, use.action, `${list}[0]`).includes('id')) return []
    const isEdited = names.some((name) => name?.startsWith(`${list}[0]`))
    if (!isEdited || names.includes(`${list}[0][id]`)) return []
    const message = `These rows do not print their id, so a save cannot tell which stored row each one is. Add field(\`\${row}[id]\`, { type: 'hidden' }).`
    return { use, message }
  })
}

/** The field that a call names, as `rows[0][sku]`. Outside the page, what a variable stands for is not known. */
function readBracketedName({ call, template, action }: FormUse): string | undefined {
  const [first] = call.arguments
  const name =
    first && template.page ? readFieldName(splitConcatenation(first), template, action) : readStringLiteral(first)
  return name?.replace(/\.(\w+)/g, '[$1]')
}
