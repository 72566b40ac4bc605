// TypeScript follows a name as far as types lead. Data also reaches an include or a layout without one, and
// `reply.view()` takes any object.

import type { Template } from '@pagewright/analysis'
import { formatPath } from '@pagewright/core/tools'
import { type Handover, isUntyped, listHeirs, listPossibleHandovers } from '../data-flow.ts'
import { isEdited, type Renaming, refuse } from './renaming.ts'

export interface DataRenaming {
  /** The templates in which the name changes. */
  readonly templates: ReadonlySet<Template>
  /** The keys of calls that change with it. */
  readonly keys: Handover['keys']
}

/** It refuses if a template would get the new name from one side, and the old one from another. */
export function followData({ name, owners, edits, project, typed, handovers }: Renaming): DataRenaming {
  if (owners.size === 0) return { templates: owners, keys: [] }
  const findKey = ({ keys }: Handover) => keys.find((key) => key.name === name)
  const passesOn = (handover: Handover) => handover.inherits && !findKey(handover)
  const declares = (template: Template) => typed.findDefinitions(typed.findReference(template, name)).length > 0
  const isInDeclaration = ({ file, declared }: Template) =>
    declared !== undefined &&
    isEdited(edits, { file, start: declared.offset, end: declared.offset + declared.type.length })
  const conflict = ({ file, receiver }: Handover, verb = 'gets') =>
    refuse(
      `${formatPath(receiver.file)} ${verb} "${name}" from ${formatPath(file)}, and only one of the two would be renamed.`,
    )

  const templates = new Set(owners)
  for (const template of templates) {
    for (const handover of handovers.filter((each) => each.giver === template && passesOn(each))) {
      if (templates.has(handover.receiver)) continue
      if (declares(handover.receiver)) conflict(handover)
      if (isUntyped(handover.receiver)) templates.add(handover.receiver)
    }
  }

  /** The templates that read the name, or that pass it on to one that does. */
  const readers = new Set([...templates].filter((each) => each.analysis.names.has(name) || isInDeclaration(each)))
  for (const template of readers)
    for (const { giver } of handovers.filter((each) => each.receiver === template && passesOn(each)))
      if (giver && templates.has(giver)) readers.add(giver)

  const keys = handovers.flatMap((handover) => (isInDeclaration(handover.receiver) && findKey(handover)) || [])
  function bringsOldName(handover: Handover): boolean {
    const { giver, hasOtherData } = handover
    const key = findKey(handover)
    if (key) return !isEdited([...keys, ...edits], key)
    return (
      hasOtherData || (!!giver && passesOn(handover) && !templates.has(giver) && (declares(giver) || isUntyped(giver)))
    )
  }
  // A helper is renamed everywhere, and a call's other data is most unlikely to replace it.
  const isShared = (template: Template) => owners.has(template) && !isInDeclaration(template) && !template.layout
  const mixes = (handover: Handover) =>
    readers.has(handover.receiver) && bringsOldName(handover) && (!isShared(handover.receiver) || !!findKey(handover))
  for (const handover of handovers.filter(mixes)) conflict(handover)

  const usesName = (template: Template) =>
    [...listHeirs([template], handovers)].some(({ analysis }) => analysis.names.has(name))
  const candidates = [...project.templates.values()].filter((each) => !each.page && usesName(each))
  for (const handover of listPossibleHandovers(project, candidates)) {
    const { giver, receiver } = handover
    const bringsNewName = !!giver && templates.has(giver) && passesOn(handover)
    if (mixes(handover) || (bringsNewName && !templates.has(receiver))) conflict(handover, 'may get')
  }
  return { templates, keys }
}
