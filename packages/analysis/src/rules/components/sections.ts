import { formatPath } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import type { Problem } from '../../problem.ts'
import { type Block, listOuterBlocks, readBlocks } from '../../read/blocks.ts'
import { findNearName, formatGuess } from '../../read/near-name.ts'
import { isBuiltIn, type Project } from '../../read/project.ts'
import { findReceiver, readSlots } from '../../read/slots.ts'
import { readName, readStringLiteral } from '../../read/syntax.ts'
import { createWarning, type Template } from '../../read/templates.ts'

/** A `start()`, `push()` or `section()`. It has no name if that is computed, or if the helper is passed on. */
interface Use {
  readonly template: Template
  readonly node: AnyNode
  readonly name: string | undefined
}

/** Finds sections that are misspelt, never read, or meant as a slot. */
export function checkSections(templates: readonly Template[], project: Project): Problem[] {
  const all = [...project.templates.values()]
  const reads = all.flatMap((template) => listUses('section', template, project))
  const writes = all.flatMap((template) => ['start', 'push'].flatMap((each) => listUses(each, template, project)))
  const [read, written] = [reads, writes].map((uses) => new Set(uses.flatMap(({ name }) => name ?? []))) as [
    Set<string>,
    Set<string>,
  ]
  // A template of another engine, or one that does not compile, may read any section.
  const knowsAll = project.app.views.every(({ files }) => files.every((file) => project.templates.has(file)))
  const knowsReads = knowsAll && reads.every(({ name }) => name !== undefined)
  const components = new Set(all.flatMap((each) => listComponents(each, project)))

  function checkWrite(block: Block, template: Template): Problem[] {
    const { name, helper, call } = block
    if (name === undefined || !['start', 'push'].includes(helper) || !isBuiltIn(helper, template, project)) return []
    const around = listOuterBlocks(block).filter((each) => each.helper === 'component')
    const called = around.flatMap((each) => findReceiver(each.call, template, project) ?? [])
    const readers = reads.filter((each) => each.name === name).map((each) => each.template)
    // Scripts for the layout are set in components too. So it is the reader that shows whether a slot is meant.
    const isForComponents = readers.length > 0 && readers.every((each) => components.has(each) && each !== template)
    const receiver =
      called.find((each) => listIncluded(each, project).some((inner) => readers.includes(inner))) ??
      (isForComponents && (around.length > 0 || components.has(template)) ? readers[0] : undefined)
    if (receiver) {
      const message = `A section belongs to the whole page, so later calls of ${formatPath(receiver.file)} get "${name}" too. Give it with slot(), and read it from "slots".`
      return [createWarning(template, call.start, message)]
    }
    if (read.has(name)) return []
    const slots = called[0] ? readSlots(called[0], project).reads : []
    const guess = findNearName(name, read)
    const hint = slots.some((each) => each.name === name) ? ` Did you mean slot('${name}')?` : formatGuess(guess)
    const message = `No template reads the section "${name}".${hint}`
    return knowsReads || hint ? [createWarning(template, call.arguments[0]?.start ?? 0, message)] : []
  }

  function checkRead({ template, node, name }: Use): Problem[] {
    if (name === undefined || name === 'content' || written.has(name)) return []
    const hint = formatGuess(findNearName(name, written))
    return hint ? [createWarning(template, node.start, `No template sets the section "${name}".${hint}`)] : []
  }

  return templates.flatMap((template) => [
    ...readBlocks(template, project).all.flatMap((block) => checkWrite(block, template)),
    ...reads.filter((use) => use.template === template).flatMap(checkRead),
  ])
}

function listUses(helper: string, template: Template, project: Project): Use[] {
  const { analysis } = template
  if (!isBuiltIn(helper, template, project)) return []
  return analysis.listMentions(helper).flatMap((mention) => {
    const outer = analysis.getParent(mention)
    const isOnThis =
      outer.type === 'MemberExpression' && outer.object.type === 'ThisExpression' && readName(outer) === helper
    if (!isOnThis && !analysis.isFree(mention, helper)) return []
    const callee = isOnThis ? outer : mention
    const call = analysis.getParent(callee)
    // Without a call it is far more likely data, as in `section.title`.
    if (call.type !== 'CallExpression' || call.callee !== callee) return []
    const [node = call] = call.arguments
    return { template, node, name: readStringLiteral(node) }
  })
}

/** The templates that run as a part of the components that one template calls. */
function listComponents(template: Template, project: Project): Template[] {
  return template.links.flatMap(({ helper, file }) => {
    const component = helper === 'component' ? project.templates.get(file) : undefined
    return component ? listIncluded(component, project) : []
  })
}

/** A template, and all that it includes. */
function listIncluded(template: Template, project: Project): Template[] {
  const found = new Set([template])
  for (const { links } of found)
    for (const { helper, file } of links) if (helper !== 'layout') found.add(project.templates.get(file) ?? template)
  return [...found]
}
