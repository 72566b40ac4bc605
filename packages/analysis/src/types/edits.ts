// What changes in a template's code on its way into the generated module. prelude.ts has the functions that it calls.
import type { AnyNode } from 'acorn'
import type { Print } from '../read/prints.ts'
import { isFunction, readKey, readName, readStringLiteral } from '../read/syntax.ts'
import type { Link, Template } from '../read/templates.ts'
import { findSnippetVariable, listPassedLiterals } from './components.ts'
import { isGeneric } from './declared.ts'
import { type FieldValues, formatShape } from './field-values.ts'

interface Edit {
  readonly start: number
  readonly end?: number
  readonly text: string
  readonly origin?:
    | { readonly receiver: Template }
    | { readonly probe: AnyNode }
    | { readonly values: FieldValues }
    | { readonly isReference: true }
}

interface EditOptions {
  readonly templates: ReadonlyMap<string, Template>
  readonly omitsProbes: boolean | undefined
  readonly fieldValues: readonly FieldValues[]
  /** Returns a function that takes only the data that `receiver` declares. */
  formatDataCheck(receiver: Template, link: Link): string
  /** Returns a value of the type that the function of a snippet is expected to have, if that is known. */
  formatExpected(fn: AnyNode): string | undefined
}

/** Lists the edits in the order of the code. */
export function listEdits(template: Template, options: EditOptions): Edit[] {
  const { analysis, prints } = template
  // JavaScript subtracts one date from another, and TypeScript does not.
  const operands = analysis.nodes.flatMap((node) =>
    node.type === 'BinaryExpression' && node.operator === '-' ? [node.left, node.right] : [],
  )
  const joined = options.omitsProbes ? [] : analysis.nodes.flatMap((node) => findJoinedList(node, template) ?? [])
  // Of the edits at one position, the earlier in this list comes first in the text.
  const edits: Edit[] = [
    ...listPassedLiterals(template, options.templates).map(({ end }) => ({ start: end, text: ' as const' })),
    ...[...operands, ...joined].map(({ end }) => ({ start: end, text: ')' })),
    ...(options.omitsProbes ? [] : prints.flatMap((print) => probeValues(print, template))),
    ...checkData(template, options),
    ...(options.omitsProbes ? [] : options.fieldValues.flatMap(probeFields)),
    ...analysis.nodes.flatMap((node) => typeSnippet(node, template, options)),
    ...(isGeneric(template) ? analysis.findCalls('__print') : []).map(({ call }) => ({
      start: call.end,
      text: ' satisfies 0',
    })),
    ...operands.map(({ start }) => ({ start, text: '__operand(' })),
    ...joined.map(({ start }) => ({ start, text: '__list(' })),
    ...analysis.localsReads.map((range) => ({ ...range, text: '' })),
    ...analysis.nodes.flatMap((node) => relaxTypes(node, template)),
  ]
  return edits.sort((a, b) => a.start - b.start)
}

/** The `list` of `list.join('')`. */
function findJoinedList(call: AnyNode, { analysis, host }: Template): AnyNode | undefined {
  if (host || call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined
  if (readName(call.callee) !== 'join' || call.arguments.some((each) => readStringLiteral(each) === undefined))
    return undefined
  // Neither of these can be an argument.
  if (/^(Super|SequenceExpression)$/.test(call.callee.object.type)) return undefined
  let outer: AnyNode = call
  while (/^(Member|Call)Expression$/.test(outer.type)) outer = analysis.getParent(outer)
  const declaration = analysis.getParent(outer)
  // Text may be added to a variable later, and a call around a part of `a?.b.join()` would end that chain.
  const mayChange = declaration.type === 'VariableDeclaration' && declaration.kind !== 'const'
  return mayChange || outer.type === 'ChainExpression' ? undefined : call.callee.object
}

function checkData({ links }: Template, { templates, formatDataCheck }: EditOptions): Edit[] {
  return links.flatMap((link): Edit[] => {
    const receiver = templates.get(link.file)
    const [name, data] = link.call.arguments
    if (!receiver?.declared || name === undefined) return []
    const gives = formatDataCheck(receiver, link)
    // The check repeats the type parameters, whose own errors are reported where they are declared.
    const origin = isGeneric(receiver) ? ({ isReference: true } as const) : { receiver }
    if (data === undefined)
      return [
        { start: name.end, text: `, ${gives}`, origin },
        { start: name.end, text: '({})', origin: { receiver } },
      ]
    return [
      { start: data.start, text: `${gives}(`, origin },
      { start: data.end, text: ')' },
    ]
  })
}

function probeFields(values: FieldValues): Edit[] {
  const { node, fields, use } = values
  return [
    { start: node.start, text: `__suits<${formatShape(fields, use)}>()(` },
    { start: node.end, text: ', 0)', origin: { values } },
  ]
}

function typeSnippet(fn: AnyNode, template: Template, { formatExpected }: EditOptions): Edit[] {
  if (findSnippetVariable(fn, template) === undefined) return []
  const expected = formatExpected(fn)
  if (expected === undefined) return relaxParameters(fn, template)
  return [
    { start: fn.start, text: `__like(${expected})(`, origin: { isReference: true } },
    { start: fn.end, text: ')' },
  ]
}

function probeValues({ values, sink }: Print, { analysis }: Template): Edit[] {
  return values.flatMap((probe): Edit[] => {
    const parent = analysis.getParent(probe)
    const key = parent.type === 'Property' && parent.shorthand ? `${readKey(parent)}: ` : ''
    return [
      { start: probe.start, text: key + (sink ? '__probe(' : '__probeObject(') },
      { start: probe.end, text: ', 0)', origin: { probe } },
    ]
  })
}

/** A template is JavaScript, so allow adding properties to `{}` and omitting a function's arguments. */
function relaxTypes(node: AnyNode, template: Template): Edit[] {
  const parent = template.analysis.getParent(node)
  const isNamed = parent.type === 'VariableDeclarator'
  const isEmptyObject = node.type === 'ObjectExpression' && node.properties.length === 0
  if (isEmptyObject && (isNamed || parent.type === 'AssignmentPattern')) return [{ start: node.end, text: ' as any' }]
  const isOwn =
    node.type === 'FunctionDeclaration' ||
    (isNamed && (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'))
  return isOwn ? relaxParameters(node, template) : []
}

function relaxParameters(fn: AnyNode, { code }: Template): Edit[] {
  const inParentheses = (isFunction(fn) ? fn.params : []).filter(
    (param) => param.type === 'Identifier' && /^\s*[,)]/.test(code.text.slice(param.end)),
  )
  return inParentheses.map((param) => ({ start: param.end, text: '?: any' }))
}
