// Leads from `slot('name')` in a call to `slots.name` in its component, and back.
import {
  findOwner,
  findReceiver,
  listGivenSlots,
  mayHaveSlots,
  type Project,
  readBlocks,
  readSlots,
  type SlotUse,
  type Template,
} from '@pagewright/analysis'
import { formatPath } from '@pagewright/core/tools'
import { CompletionItemKind } from 'vscode-languageserver'
import type { Place } from '../files/files.ts'
import { listUses, toSpan } from '../syntax/nodes.ts'
import type { StringAtCursor } from '../syntax/strings.ts'
import type { Cursor } from '../workspace/cursor.ts'

/** For the string in `slot('…')`: the slots that its component reads. */
export function lookUpSlot({ call, text }: StringAtCursor, template: Template, project: Project) {
  const slot = readBlocks(template, project).all.find((block) => block.call === call)
  const receiver = slot && findReceiver(findOwner(slot)?.call, template, project)
  const reads = receiver ? readSlots(receiver, project).reads : []
  return {
    kind: CompletionItemKind.Field,
    listChoices: () => listNames(reads).map((name) => ({ name })),
    find() {
      const read = reads.find(({ name }) => name === text)
      return read && { place: toPlace(read), description: `A slot of ${formatPath(read.template.file)}` }
    },
  }
}

/** After `slots.`: the names that calls give, and those that the component reads elsewhere. */
export function listSlotNames(cursor: Cursor): string[] | undefined {
  const { app, template, word } = cursor
  if (!followsSlots(cursor)) return undefined
  const given = listGivenSlots(template, app.project)
  if (given.length === 0) return undefined
  // The name that is being typed is read too, or a stand-in for it.
  const next = word.end + template.text.slice(word.end).search(/\S|$/)
  const isElsewhere = (read: SlotUse) =>
    read.template !== template || toPlace(read).start < word.start || toPlace(read).start > next
  const names = listNames([...given, ...readSlots(template, app.project).reads.filter(isElsewhere)])
  return names.filter((name) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name))
}

/** For the `name` of `slots.name`: the calls that give it. */
export function findSlotGivers(cursor: Cursor): Place[] {
  const given = followsSlots(cursor) ? listGivenSlots(cursor.template, cursor.app.project) : []
  return given.filter(({ name }) => name === cursor.word.text).map(toPlace)
}

function followsSlots({ app, template, word }: Cursor): boolean {
  const isAfter = ({ end }: { end: number }) => /^\??\.$/.test(template.text.slice(end, word.start))
  return listUses(template, 'slots').some(isAfter) && mayHaveSlots(template, app.project)
}

const listNames = (uses: readonly SlotUse[]) => [...new Set(uses.map(({ name }) => name))]

const toPlace = ({ template, node }: SlotUse): Place => ({ file: template.file, ...toSpan(template, node) })
