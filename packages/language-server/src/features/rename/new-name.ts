import type { Template } from '@pagewright/analysis'
import { formatPath } from '@pagewright/core/tools'
import type { Place } from '../../files/files.ts'
import { parseLoosely } from '../../syntax/half-typed.ts'
import { listHeirs } from '../data-flow.ts'
import type { DataRenaming } from './follow-data.ts'
import { type Renaming, refuse } from './renaming.ts'

/** Refuses a name that cannot be a variable, or that would hide or replace another. */
export function checkNewName(
  { name, newName, project, typed, handovers, owners, edits }: Renaming,
  data: DataRenaming,
): void {
  const refuseIn = ({ file }: Template) => refuse(`${formatPath(file)} has the name "${newName}" already.`)

  for (const template of project.templates.values()) {
    const { file, analysis } = template
    const usesData = data.templates.has(template) && analysis.names.has(name)
    if (!usesData && !edits.some((edit) => edit.file === file && isVariable(edit, template))) continue
    if (!parseLoosely(`${newName}\n`).freeReferences.some((reference) => reference.name === newName))
      refuse(`"${newName}" is a reserved word.`)
    if (analysis.names.has(newName) || analysis.declaredNames.has(newName)) refuseIn(template)
  }

  for (const template of owners)
    if (typed.listCompletions(typed.findReference(template, name)).some((each) => each.name === newName))
      refuseIn(template)
  for (const heir of listHeirs(data.templates, handovers)) if (heir.analysis.names.has(newName)) refuseIn(heir)
}

function isVariable({ start }: Place, { code, analysis }: Template): boolean {
  const position = code.findCopy(() => true, start)
  const node = analysis.nodes.findLast((each) => each.type === 'Identifier' && each.start === position)
  const parent = node && analysis.getParent(node)
  if (parent?.type === 'MemberExpression') return parent.computed || parent.object === node
  if (parent?.type === 'Property' && parent.key.start === position) return parent.shorthand
  return node !== undefined
}
