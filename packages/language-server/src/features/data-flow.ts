// Where the data of a partial or a layout comes from.
import { findCallers, listDefaultLayouts, listProperties, type Project, type Template } from '@pagewright/cli/internal'
import type { AnyNode } from 'acorn'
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
  function create(file: string, to: string | undefined, inherits: boolean, data?: AnyNode): Handover[] {
    const [giver, receiver] = [project.templates.get(file), project.templates.get(to ?? '')]
    const keys = listProperties(data).map(({ name, key, value }) => {
      const { start, end } = giver ? toSpan(giver, key) : key
      return { name, file, start, end, isShorthand: key.start === value.start }
    })
    const hasOtherData =
      data !== undefined && (data.type !== 'ObjectExpression' || data.properties.length > keys.length)
    return receiver ? [{ giver, file, receiver, inherits, keys, hasOtherData }] : []
  }

  const inTemplates = [...project.templates.values()].flatMap((giver) => [
    ...giver.links.flatMap(({ helper, call, file }) =>
      create(giver.file, file, helper === 'include' || helper === 'layout', call.arguments[1]),
    ),
    ...listDefaultLayouts(giver).flatMap((file) => create(giver.file, file, true)),
  ])
  const inCode = findCallers(project).flatMap(({ code, call, file }) =>
    create(code.file, file, false, call.arguments[1]),
  )
  return [...inTemplates, ...inCode]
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
