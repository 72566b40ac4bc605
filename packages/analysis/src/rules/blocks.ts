import type { Problem } from '../problem.ts'
import { readBlocks } from '../read/blocks.ts'
import type { Project } from '../read/project.ts'
import { createProblem, createWarning, type Template } from '../read/templates.ts'

/** Checks that each `start()` and its kin has a `stop()`. */
export function checkBlocks(template: Template, project: Project): Problem[] {
  const { all, strayStops, mayOwnSlot } = readBlocks(template, project)
  const create = mayOwnSlot ? createWarning : createProblem
  // Alternatives are one block, and have the same parent.
  const unclosed = all
    .filter(({ stop }) => stop === undefined)
    .filter(({ parent }, index, list) => list.findIndex((each) => each.parent === parent) === index)
  return [
    ...strayStops.map(({ start }) => create(template, start, 'This stop() has nothing to close.')),
    ...unclosed.map(({ helper, call }) =>
      create(template, call.start, `This ${helper}() is never closed. Add <% stop() %>.`),
    ),
  ]
}
