// Where the data of a partial or a layout comes from.
import {
  findCallers,
  findSiteLayout,
  inheritsData,
  isViewCall,
  listAlternatives,
  listDefaultLayouts,
  listProperties,
  type Project,
  readName,
  readStringLiteral,
  TEMPLATE_HELPERS,
  type Template,
} from '@pagewright/analysis'
import type { AnyNode, CallExpression } from 'acorn'
import type { Place } from '../files/files.ts'
import { toSpan } from '../syntax/nodes.ts'

/** One use of a template by another, or by the app's code. */
export interface Handover {
  /** The template that uses it. */
  readonly giver: Template | undefined
  readonly file: string
  readonly receiver: Template
  /** Whether the receiver also sees the giver's own data. */
  readonly inherits: boolean
  /** The keys of the data that is written out in the call. */
  readonly keys: readonly (Place & { readonly name: string; readonly isShorthand: boolean })[]
  /** Whether the call passes other data too, such as a variable. */
  readonly hasOtherData: boolean
}

export function listHandovers(project: Project): Handover[] {
  const inTemplates = [...project.templates.values()].flatMap((giver) => [
    ...giver.links.flatMap(({ helper, call, file }) =>
      handOver(project, { file: giver.file, inherits: inheritsData(helper), data: call.arguments[1] }, [file]),
    ),
    ...handOver(project, { file: giver.file, inherits: true }, listDefaultLayouts(giver)),
  ])
  const inCode = findCallers(project).flatMap(({ code, call, file = '' }) => {
    const template = project.templates.get(file)
    const layouts = template ? listLayouts(call, template) : []
    return [
      ...handOver(project, { file: code.file, inherits: false, data: call.arguments[1] }, [file, ...layouts]),
      ...handOver(project, { file, inherits: true }, template?.declared ? layouts : []),
    ]
  })
  return [...inTemplates, ...inCode]
}

/** For each call whose template is not known until it runs, a handover to each of `candidates`. */
export function listPossibleHandovers(project: Project, candidates: readonly Template[]): Handover[] {
  const files = candidates.map(({ file }) => file)
  const inTemplates = [...project.templates.values()].flatMap(({ file, analysis, links }) =>
    analysis.nodes.flatMap((call) => {
      if (call.type !== 'CallExpression' || links.some((link) => link.call === call)) return []
      const helper = readName(call.callee) ?? ''
      const isOnThis = call.callee.type === 'MemberExpression' && call.callee.object.type === 'ThisExpression'
      const isComputed = analysis.isFree(call.callee, helper) && call.arguments[0]?.type !== 'Literal'
      if (!TEMPLATE_HELPERS.includes(helper) || !(isOnThis || isComputed)) return []
      return handOver(project, { file, inherits: inheritsData(helper), data: call.arguments[1] }, files)
    }),
  )
  const inCode = project.code.flatMap(({ file, nodes }) =>
    nodes
      .filter(isViewCall)
      .filter((call) => readStringLiteral(call.arguments[0]) === undefined)
      .flatMap((call) => handOver(project, { file, inherits: false, data: call.arguments[1] }, files)),
  )
  return [...inTemplates, ...inCode]
}

/** The layouts in which a call of `reply.view()` may render its template. */
function listLayouts(call: CallExpression, { views }: Template): string[] {
  const option = listProperties(call.arguments[2]).find(({ name }) => name === 'layout')
  if (option === undefined) return [findSiteLayout(views) ?? []].flat()
  return listAlternatives(option.value).flatMap((node) => {
    try {
      return views.resolve('view', readStringLiteral(node) ?? '')
    } catch {
      return []
    }
  })
}

function handOver(
  { templates }: Project,
  { file, inherits, data }: { file: string; inherits: boolean; data?: AnyNode },
  receivers: readonly string[],
): Handover[] {
  const giver = templates.get(file)
  const keys = listProperties(data).map(({ name, key, value }) => {
    const { start, end } = giver ? toSpan(giver, key) : key
    // The quotes of a key stay.
    const quote = key.type === 'Literal' ? 1 : 0
    return { name, file, start: start + quote, end: end - quote, isShorthand: key.start === value.start }
  })
  const hasOtherData = data !== undefined && (data.type !== 'ObjectExpression' || data.properties.length > keys.length)
  return receivers
    .flatMap((each) => templates.get(each) ?? [])
    .map((receiver) => ({ giver, file, receiver, inherits, keys, hasOtherData }))
}

/** These templates, and all that inherit their data. */
export function listHeirs(templates: Iterable<Template>, handovers: readonly Handover[]): Set<Template> {
  // A set's loop also visits what is added to it on the way.
  const heirs = new Set(templates)
  for (const template of heirs)
    for (const { giver, receiver, inherits } of handovers) if (giver === template && inherits) heirs.add(receiver)
  return heirs
}

/** Whether a template's data has no type of its own. */
export function isUntyped({ page, declared }: Template): boolean {
  return page === undefined && declared === undefined
}

/** The keys that calls pass to a template whose data has no type. */
export function listPassedKeys(template: Template, project: Project): Handover['keys'] {
  if (!isUntyped(template)) return []
  return listHandovers(project).flatMap(({ receiver, keys }) => (receiver === template ? keys : []))
}
