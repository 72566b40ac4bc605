// Which slots the calls of a component give, and which its template reads.
import type { AnyNode, CallExpression } from 'acorn'
import { type Block, listOuterBlocks, readBlocks } from './blocks.ts'
import { isBuiltIn, type Project } from './project.ts'
import { listProperties, readKey, readName, readStringLiteral } from './syntax.ts'
import type { Template } from './templates.ts'

/** A `slot('name')` or a `slots.name`. */
export interface SlotUse {
  readonly template: Template
  readonly name: string
  /** The node that has the name. */
  readonly node: AnyNode
}

export interface SlotReads {
  readonly reads: readonly SlotUse[]
  /** Whether it may read other slots too, as with `slots[name]`. */
  readonly isOpen: boolean
}

/** The block that a slot is given to. It is no component if the slot is misplaced. */
export function findOwner(slot: Block): Block | undefined {
  return listOuterBlocks(slot).find(({ helper }) => helper !== 'fragment')
}

/** The template that a call such as `component('card')` names. */
export function findReceiver(call: AnyNode | undefined, { links }: Template, project: Project): Template | undefined {
  return project.templates.get(links.find((link) => link.call === call)?.file ?? '')
}

/** The slots of one `component()` call, or with no call those of all in the template. */
export function listSlotBlocks(template: Template, project: Project, call?: CallExpression): Block[] {
  if (!template.analysis.names.has('slot')) return []
  const { all } = readBlocks(template, project)
  return all.filter((block) => block.helper === 'slot' && (!call || findOwner(block)?.call === call))
}

/** The slots that reach a template: from its calls, and from the components that pass theirs on to it. */
export function listGivenSlots(receiver: Template, project: Project, seen = new Set<Template>()): SlotUse[] {
  if (seen.has(receiver)) return []
  seen.add(receiver)
  return [...project.templates.values()].flatMap((template) =>
    template.links.flatMap(({ helper, call, file }) => {
      if (file !== receiver.file) return []
      const own = listSlotBlocks(template, project, call).flatMap(({ name, call: { arguments: args } }) =>
        name === undefined ? [] : { template, name, node: args[0] as AnyNode },
      )
      const passesOn = helper === 'include' || findForwarded(call, template) !== undefined
      return passesOn ? [...own, ...listGivenSlots(template, project, seen)] : own
    }),
  )
}

/** What a template reads of its slots, itself or through the templates that it passes them on to. */
export function readSlots(template: Template, project: Project, seen = new Set<Template>()): SlotReads {
  if (seen.has(template)) return { reads: [], isOpen: false }
  seen.add(template)
  const { analysis, dialect } = template
  const heirs = analysis.findCalls('include').map(({ call }) => call)
  const reads: SlotUse[] = []
  let isOpen = analysis.findUses(dialect.localsName).length > analysis.localsReads.length || analysis.names.has('eval')

  for (const use of analysis.findUses('slots')) {
    const call = template.links.find((link) => findForwarded(link.call, template) === use)?.call
    const keys = call ? [] : listReadKeys(use, template)
    if (call) heirs.push(call)
    isOpen ||= keys === undefined
    reads.push(...(keys ?? []))
  }
  for (const heir of heirs.map((call) => findReceiver(call, template, project))) {
    const inner = heir && readSlots(heir, project, seen)
    isOpen ||= inner?.isOpen ?? true
    reads.push(...(inner?.reads ?? []))
  }
  return { reads, isOpen }
}

/** Whether `slots` may mean slots in this template. Its `@data` may still say otherwise. */
export function mayHaveSlots(template: Template, project: Project): boolean {
  return !template.page && !template.layout && isBuiltIn('slots', template, project)
}

/** The `slots` in `component(name, { slots })`. */
export function findForwarded(call: CallExpression, { analysis }: Template): AnyNode | undefined {
  const value = listProperties(call.arguments[1]).find(({ name }) => name === 'slots')?.value
  return value && analysis.isFree(value, 'slots') ? value : undefined
}

/** Returns `undefined` if the names are not written out. */
function listReadKeys(use: AnyNode, template: Template): SlotUse[] | undefined {
  const { analysis } = template
  const holder = analysis.isFree(use, 'slots') ? use : analysis.getParent(use)
  const parent = analysis.getParent(holder)
  if (parent.type === 'MemberExpression' && parent.object === holder) {
    const name = parent.computed ? readStringLiteral(parent.property) : readName(parent.property)
    return name === undefined ? undefined : [{ template, name, node: parent.property }]
  }
  if (parent.type !== 'VariableDeclarator' || parent.id.type !== 'ObjectPattern') return undefined
  const keys = parent.id.properties.map((each) => {
    const name = each.type === 'Property' ? readKey(each) : undefined
    return each.type === 'Property' && name !== undefined ? { template, name, node: each.key } : undefined
  })
  return keys.every((key) => key !== undefined) ? keys : undefined
}
