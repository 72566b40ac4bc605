import { formatPath } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import type { Problem } from '../../problem.ts'
import { type Block, listOuterBlocks } from '../../read/blocks.ts'
import { findNearName, formatGuess } from '../../read/near-name.ts'
import type { Project } from '../../read/project.ts'
import { findOwner, findReceiver, listGivenSlots, listSlotBlocks, readSlots } from '../../read/slots.ts'
import { createWarning, type Template } from '../../read/templates.ts'

/** Finds slots that are misplaced, misspelt, or given to a component that does not read them. */
export function checkSlots(template: Template, project: Project): Problem[] {
  const given = listSlotBlocks(template, project).flatMap((slot) => checkGiven(slot, template, project) ?? [])
  return [...given, ...checkReads(template, project)]
}

function checkGiven(slot: Block, template: Template, project: Project): Problem | undefined {
  const { call, name } = slot
  const owner = findOwner(slot)
  if (owner?.helper !== 'component') {
    // A function may be called inside a component. A block that is never closed has a message of its own.
    const isInFunction = template.branches.find(call.start).some(({ choice }) => choice.kind === 'function')
    if (owner ? listOuterBlocks(slot).some(({ stop }) => !stop) : isInFunction) return undefined
    return createWarning(template, call.start, 'This slot() is not directly between a component() and its stop().')
  }
  const receiver = findReceiver(owner.call, template, project)
  if (receiver === undefined || name === undefined) return undefined
  const { reads, isOpen } = readSlots(receiver, project)
  const names = new Set(reads.map((read) => read.name))
  if (isOpen || names.has(name)) return undefined
  const known = names.size > 0 ? ` It reads ${[...names].map((each) => `"${each}"`).join(', ')}.` : ''
  const hint = formatGuess(findNearName(name, names)) || known
  const message = `${formatPath(receiver.file)} never reads the slot "${name}".${hint}`
  return createWarning(template, (call.arguments[0] as AnyNode).start, message)
}

/** A slot that no call gives is just unused, unless they give one of nearly its name. */
function checkReads(template: Template, project: Project): Problem[] {
  if (!template.analysis.names.has('slots')) return []
  const given = new Set(listGivenSlots(template, project).map(({ name }) => name))
  const { reads } = readSlots(template, project)
  const read = new Set(reads.map(({ name }) => name))
  // Where the other name is not read, the call has the warning.
  const meant = [...given].filter((name) => read.has(name))
  return reads.flatMap(({ template: reader, name, node }) => {
    const guess = reader === template && !given.has(name) ? findNearName(name, meant) : undefined
    return guess ? createWarning(template, node.start, `No call gives the slot "${name}".${formatGuess(guess)}`) : []
  })
}
