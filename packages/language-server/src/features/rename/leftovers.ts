// Looks for places that would keep the old name, though they may mean the same thing. A rename refuses rather than
// leave one behind.
import {
  type Code,
  isFunction,
  listAlternatives,
  listAssignedNames,
  listFieldsAfter,
  listProperties,
  readKey,
  readName,
  type Template,
} from '@pagewright/analysis'
import { formatPath } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import { toSpan } from '../../syntax/nodes.ts'
import { listHeirs, listPossibleHandovers } from '../data-flow.ts'
import { formatPlace, isEdited, type Renaming, refuse } from './renaming.ts'

/** The functions of Zod, Valibot, ArkType and our validation that take the fields of a schema. */
const SCHEMAS = /^(form|group|type|extend|(strict|loose)?[oO]bject(WithRest)?(Async)?)$/

/** For a name in the data. `templates` are those in which it changes. */
export function checkDataLeftovers(renaming: Renaming, templates: ReadonlySet<Template>): void {
  const { name, project, edits } = renaming
  const isData = (node: AnyNode | null | undefined, { dialect }: Template) =>
    node?.type === 'ThisExpression' || readName(node ?? undefined) === dialect.localsName
  for (const template of templates) checkUntypedReads(renaming, template, (object) => isData(object, template))

  const files = new Set(
    [...templates].flatMap(({ page, layout }) => [page?.code, ...(page?.listLayoutCode() ?? []), layout?.code]),
  )
  const isLeft = ({ file }: Code, { start, end }: AnyNode) => !isEdited(edits, { file, start, end })
  for (const code of project.code) {
    const objects = [...listOptions(code, 'defaultContext'), ...(files.has(code.file) ? listResults(code) : [])]
    const given = objects.flatMap(listProperties).flatMap((each) => (each.name === name ? each.key : []))
    const assigned = code.nodes.filter((node) => listAssignedNames(node).includes(name))
    const left = [...given, ...assigned].find((node) => isLeft(code, node))
    if (left) refuse(`${formatPlace(code, left.start)} also gives templates "${name}", and would keep that name.`)
  }
  if ([...templates].some(({ views }) => name in Object(views.defaultContext)))
    refuse(`"${name}" is also in the option defaultContext, which would keep that name.`)
}

/** For a property of a value. */
export function checkPropertyLeftovers(renaming: Renaming): void {
  const { name, project, handovers, edits } = renaming
  const templates = [...project.templates.values()]
  for (const template of templates) checkUntypedReads(renaming, template, () => true)

  // In `include('row', product)`, the properties become names.
  const spreads = [...handovers, ...listPossibleHandovers(project, templates)].filter(
    ({ hasOtherData }) => hasOtherData,
  )
  for (const { file, receiver } of spreads) {
    if ([...listHeirs([receiver], handovers)].some(({ analysis }) => analysis.names.has(name)))
      refuse(`${formatPath(receiver.file)} may get "${name}" from an object that ${formatPath(file)} passes whole.`)
  }

  for (const code of project.code) {
    const schemas = code.nodes.flatMap((node) =>
      node.type === 'CallExpression' && SCHEMAS.test(readName(node.callee) ?? '') ? node.arguments : [],
    )
    const field = [...schemas, ...listOptions(code, 'params')]
      .flatMap(listProperties)
      .find(({ key }) => isEdited(edits, { file: code.file, start: key.start, end: key.end }))
    if (field)
      refuse(
        `${formatPlace(code, field.key.start)} makes "${name}" a name in URLs or forms, so visitors would see the change.`,
      )
  }
  for (const { file, page } of templates) {
    const hasField = page?.route?.actions.some((action) => listFieldsAfter(page, action, '').includes(name))
    if (hasField && edits.some((edit) => edit.file === file || edit.file === page?.code))
      refuse(`The form of ${formatPath(file)} has a field "${name}", which may get its value from this property.`)
  }
}

/** Refuses `a.name`, `{ name } = a` and `'name' in a`, if TypeScript cannot tell what they mean. */
function checkUntypedReads(
  { name, typed, edits }: Renaming,
  template: Template,
  isSuspect: (object: AnyNode | null | undefined) => boolean,
): void {
  for (const node of template.analysis.nodes) {
    const isName = node.type === 'Literal' ? node.value === name : node.type === 'Identifier' && node.name === name
    const read = isName ? findRead(node, template) : undefined
    if (read === undefined || !isSuspect(read.object)) continue
    const { start, end } = toSpan(template, node)
    if (isEdited(edits, { file: template.file, start, end })) continue
    const definitions = typed.findDefinitions(typed.toPosition(template, node.type === 'Literal' ? start + 1 : start))
    if (definitions.every((place) => place.file === template.file && place.start === start))
      refuse(`${formatPlace(template, start)} reads "${name}" in a way that has no type, and would keep that name.`)
  }
}

/** If a name or a string is used to read a property, returns the object that is read, as far as that is known. */
function findRead(node: AnyNode, { analysis }: Template): { object: AnyNode | null | undefined } | undefined {
  const parent = analysis.getParent(node)
  const isString = node.type === 'Literal'
  if (parent.type === 'MemberExpression' && parent.property === node && parent.computed === isString)
    return { object: parent.object }
  if (parent.type === 'BinaryExpression' && parent.operator === 'in' && isString) return { object: parent.right }
  if (parent.type === 'CallExpression' && parent.callee.type === 'MemberExpression' && isString) {
    const method = readName(parent.callee) ?? ''
    return method.startsWith('hasOwn')
      ? { object: method === 'hasOwn' ? parent.arguments[0] : parent.callee.object }
      : undefined
  }
  const pattern = analysis.getParent(parent)
  if (parent.type !== 'Property' || parent.key.start !== node.start || pattern.type !== 'ObjectPattern')
    return undefined
  const declarator = analysis.getParent(pattern)
  return { object: declarator.type === 'VariableDeclarator' ? declarator.init : undefined }
}

function listOptions({ nodes }: Code, option: string): AnyNode[] {
  return nodes.flatMap((node) => (node.type === 'Property' && readKey(node) === option ? node.value : []))
}

/** What the outermost functions of a code-behind return. TypeScript does not relate one result to another. */
function listResults({ nodes }: Code): AnyNode[] {
  const functions = nodes.filter(isFunction)
  const countAround = (node: AnyNode) =>
    functions.filter(({ body }) => body.start <= node.start && node.end <= body.end).length
  const results = nodes.flatMap((node) =>
    node.type === 'ReturnStatement' ? (node.argument ?? []) : isFunction(node) ? node.body : [],
  )
  return results.filter((node) => countAround(node) === 1).flatMap(listAlternatives)
}
