// What changes in a template's code on its way into the generated module. prelude.ts has the functions that it calls.
import type { AnyNode } from 'acorn'
import type { Print } from '../read/prints.ts'
import { readKey } from '../read/syntax.ts'
import type { Template } from '../read/templates.ts'
import { type FieldValues, formatShape } from './field-values.ts'

interface Edit {
  readonly start: number
  readonly end?: number
  readonly text: string
  readonly origin?: { readonly receiver: Template } | { readonly probe: AnyNode } | { readonly values: FieldValues }
}

interface EditOptions {
  readonly templates: ReadonlyMap<string, Template>
  readonly omitsProbes: boolean | undefined
  readonly fieldValues: readonly FieldValues[]
  /** Returns a function that takes only the data that `receiver` declares. */
  formatDataCheck(receiver: Template, helper: string): string
}

/** Lists the edits in the order of the code. */
export function listEdits(template: Template, options: EditOptions): Edit[] {
  const { analysis, prints } = template
  // JavaScript subtracts one date from another, and TypeScript does not.
  const operands = analysis.nodes.flatMap((node) =>
    node.type === 'BinaryExpression' && node.operator === '-' ? [node.left, node.right] : [],
  )
  // Of the edits at one position, the earlier in this list comes first in the text.
  const edits: Edit[] = [
    ...operands.map(({ end }) => ({ start: end, text: ')' })),
    ...(options.omitsProbes ? [] : prints.flatMap((print) => probeValues(print, template))),
    ...checkData(template, options),
    ...(options.omitsProbes ? [] : options.fieldValues.flatMap(probeFields)),
    ...operands.map(({ start }) => ({ start, text: '__operand(' })),
    ...analysis.localsReads.map((range) => ({ ...range, text: '' })),
    ...analysis.nodes.flatMap((node) => relaxTypes(node, template)),
  ]
  return edits.sort((a, b) => a.start - b.start)
}

function checkData({ links }: Template, { templates, formatDataCheck }: EditOptions): Edit[] {
  return links.flatMap(({ helper, call, file }): Edit[] => {
    const receiver = templates.get(file)
    const [name, data] = call.arguments
    if (!receiver?.declared || name === undefined) return []
    const gives = formatDataCheck(receiver, helper)
    if (data === undefined) return [{ start: name.end, text: `, ${gives}({})`, origin: { receiver } }]
    return [
      { start: data.start, text: `${gives}(`, origin: { receiver } },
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
function relaxTypes(node: AnyNode, { analysis, code }: Template): Edit[] {
  const parent = analysis.getParent(node)
  const isNamed = parent.type === 'VariableDeclarator'
  const isEmptyObject = node.type === 'ObjectExpression' && node.properties.length === 0
  if (isEmptyObject && (isNamed || parent.type === 'AssignmentPattern')) return [{ start: node.end, text: ' as any' }]
  const isOwn =
    node.type === 'FunctionDeclaration' ||
    (isNamed && (node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression'))
  if (!isOwn) return []
  const inParentheses = node.params.filter(
    (param) => param.type === 'Identifier' && /^\s*[,)]/.test(code.text.slice(param.end)),
  )
  return inParentheses.map((param) => ({ start: param.end, text: '?: any' }))
}
