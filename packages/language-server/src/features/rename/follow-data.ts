// TypeScript follows a name as far as types lead. Data also reaches an include or a layout without one, and
// `reply.view()` takes any object.
import { formatPath, type Project, type Template } from '@pagewright/cli/internal'
import type { Place } from '../../files/files.ts'
import type { TypedTemplates } from '../../types/typed-templates.ts'
import { type Handover, isUntyped, listHandovers } from '../data-flow.ts'
import { refuse } from './refusal.ts'

interface Renaming {
  readonly name: string
  /** The templates whose data has the property that is renamed, by TypeScript's account. */
  readonly owners: ReadonlySet<Template>
  /** The places that TypeScript renames. */
  readonly edited: readonly Place[]
  readonly project: Project
  readonly typed: TypedTemplates
}

/**
 * Returns the templates in which the name changes, and the keys of calls that change with it. It refuses if a template
 * would get the new name from one side and the old one from another.
 */
export function followData({ name, owners, edited, project, typed }: Renaming): {
  templates: Template[]
  keys: Handover['keys']
} {
  const handovers = owners.size > 0 ? listHandovers(project) : []
  const findKey = ({ keys }: Handover) => keys.find((key) => key.name === name)
  const passesOn = (handover: Handover) => handover.inherits && !findKey(handover)
  const declares = (template: Template) => typed.findDefinitions(typed.findReference(template, name)).length > 0
  const isDeclaredIn = ({ file, declared }: Template) =>
    edited.some(
      (place) =>
        place.file === file &&
        declared !== undefined &&
        place.start >= declared.offset &&
        place.start < declared.offset + declared.type.length,
    )
  const conflict = ({ file, receiver }: Handover) =>
    refuse(
      `${formatPath(receiver.file)} gets "${name}" from ${formatPath(file)}, and only one of the two would be renamed.`,
    )

  // A set's loop also visits what is added to it on the way.
  const renamed = new Set(owners)
  for (const template of renamed) {
    for (const handover of handovers.filter((each) => each.giver === template && passesOn(each))) {
      const { receiver } = handover
      if (!renamed.has(receiver) && receiver.declared && declares(receiver)) conflict(handover)
      if (isUntyped(receiver) && !declares(receiver)) renamed.add(receiver)
    }
  }

  const needs = new Set([...renamed].filter(({ analysis }) => analysis.names.has(name)))
  for (const template of needs)
    for (const { giver } of handovers.filter((each) => each.receiver === template && passesOn(each)))
      if (giver && renamed.has(giver)) needs.add(giver)

  const keys = handovers.flatMap((handover) => {
    const { giver, receiver, hasOtherData } = handover
    const key = findKey(handover)
    const isOwner = isDeclaredIn(receiver)
    if (!isOwner && (owners.has(receiver) || !needs.has(receiver))) return []
    if (key) return isOwner ? key : conflict(handover)
    const inheritsOld = giver && passesOn(handover) && !renamed.has(giver) && (declares(giver) || isUntyped(giver))
    return inheritsOld || hasOtherData ? conflict(handover) : []
  })
  return { templates: [...renamed], keys }
}
