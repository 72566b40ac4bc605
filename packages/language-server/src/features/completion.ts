import type TypeScript from 'typescript'
import { type CompletionItem, CompletionItemKind, type CompletionParams } from 'vscode-languageserver'
import { listUses } from '../syntax/nodes.ts'
import type { TypedTemplates } from '../types/typed-templates.ts'
import { ts } from '../typescript.ts'
import type { Cursor } from '../workspace/cursor.ts'
import { listArgumentKeys } from './argument-keys.ts'
import type { ClientSupport } from './client-support.ts'
import { isUntyped, listPassedKeys } from './data-flow.ts'
import { findNamedThing } from './named-things.ts'
import { formatDocs, formatSignature } from './signatures.ts'
import { listSlotNames } from './slots.ts'

const KINDS: Record<string, CompletionItemKind> = {
  [ts.ScriptElementKind.memberFunctionElement]: CompletionItemKind.Method,
  [ts.ScriptElementKind.functionElement]: CompletionItemKind.Function,
  [ts.ScriptElementKind.localFunctionElement]: CompletionItemKind.Function,
  [ts.ScriptElementKind.memberVariableElement]: CompletionItemKind.Property,
  [ts.ScriptElementKind.classElement]: CompletionItemKind.Class,
  [ts.ScriptElementKind.keyword]: CompletionItemKind.Keyword,
  [ts.ScriptElementKind.string]: CompletionItemKind.Constant,
}
/** Names of the generated module, and properties that exist only for the type checker. */
const INTERNAL = /^(__|~|template\d+$)/
/** The order in which the kinds of name are offered. */
const RANKS = { variable: '1', known: '2', other: '3' }

export function complete(
  cursor: Cursor,
  { textDocument, position, context }: CompletionParams,
  { takesNewerKinds }: ClientSupport,
): CompletionItem[] | undefined {
  if (!cursor.isInCode) return undefined
  const thing = findNamedThing(cursor)
  if (thing) {
    const range = cursor.toRange(thing)
    return thing
      .listChoices()
      .map(({ name, detail }) => ({ label: name, detail, kind: thing.kind, textEdit: { range, newText: name } }))
  }
  const keys = listArgumentKeys(cursor) ?? listSlotNames(cursor)
  if (keys) return keys.map((label) => ({ label, kind: CompletionItemKind.Property }))
  if (context?.triggerCharacter === '/' || context?.triggerCharacter === '[') return undefined
  return listEntries(cursor, cursor.app.typeOf(cursor.template)).map(({ item, isKnown }) => ({
    ...item,
    kind: item.kind === CompletionItemKind.Constant && !takesNewerKinds ? CompletionItemKind.Value : item.kind,
    data: { textDocument, position, isKnown },
  }))
}

/** Adds the type and the documentation of the item that the user has selected. */
export function resolveCompletion(
  cursor: Cursor,
  item: CompletionItem,
  { documentationFormat: kind }: ClientSupport,
): CompletionItem {
  const typed = cursor.app.typeOf(cursor.template)
  const position = item.data.isKnown
    ? typed.findReference(cursor.template)
    : typed.toPosition(cursor.template, cursor.offset)
  if (position === undefined) return item
  const details = typed.service.getCompletionEntryDetails(
    typed.file,
    position,
    item.label,
    {},
    undefined,
    {},
    undefined,
  )
  if (details === undefined) return item
  const value = formatDocs(details, kind)
  return {
    ...item,
    detail: formatSignature(details.displayParts, item.data.isKnown ? item.label : undefined),
    documentation: value ? { kind, value } : undefined,
  }
}

interface Entry {
  readonly item: CompletionItem
  /** Set for the template's data and helpers. */
  readonly isKnown?: boolean
}

function listEntries(cursor: Cursor, typed: TypedTemplates): Entry[] {
  const { template, word } = cursor
  const followsLocals = listUses(template, template.dialect.localsName).some(
    ({ end }) => template.text.slice(end, word.start) === '.',
  )
  if (followsLocals) return listKnownNames(cursor, typed)

  const entries = typed.listCompletions(typed.toPosition(template, cursor.offset))
  const isName = entries.some(({ name }) => name === '__all')
  const visible = entries.filter(({ name, kind }) => !INTERNAL.test(name) && kind !== ts.ScriptElementKind.warning)
  if (/\bthis\.$/.test(template.text.slice(0, word.start)))
    return listKnownNames(cursor, typed).filter(({ item }) => visible.some(({ name }) => name === item.label))
  if (!isName) return visible.map((entry) => ({ item: toItem(entry, entry.sortText, cursor, typed) }))

  const { declaredNames } = template.analysis
  const variables = visible.filter(({ name }) => declaredNames.has(name) && name !== 'arguments')
  const known = listKnownNames(cursor, typed).filter(({ item }) => !variables.some(({ name }) => name === item.label))
  const taken = new Set([...variables.map(({ name }) => name), ...known.map(({ item }) => item.label)])
  // TypeScript also knows the browser's globals, and each name that the template uses, even a mistyped one.
  const exists = ({ name, kind }: TypeScript.CompletionEntry) =>
    kind === ts.ScriptElementKind.keyword ||
    name in globalThis ||
    (isUntyped(template) && template.analysis.names.has(name) && name !== word.text)
  const others = visible.filter((entry) => !taken.has(entry.name) && exists(entry))
  return [
    ...variables.map((entry) => ({ item: toItem(entry, RANKS.variable, cursor, typed) })),
    ...known,
    ...others.map((entry) => ({ item: toItem(entry, RANKS.other + entry.sortText, cursor, typed) })),
  ]
}

function listKnownNames(cursor: Cursor, typed: TypedTemplates): Entry[] {
  const { template, app } = cursor
  const entries = typed.listCompletions(typed.findReference(template)).filter(({ name }) => !INTERNAL.test(name))
  const names = new Set(listPassedKeys(template, app.project).map(({ name }) => name))
  for (const { name } of entries) names.delete(name)
  return [
    ...entries.map((entry) => ({ item: toItem(entry, RANKS.known, cursor, typed), isKnown: true })),
    ...[...names].map((label) => ({ item: { label, kind: CompletionItemKind.Property, sortText: RANKS.known } })),
  ]
}

function toItem(
  { name, kind, replacementSpan }: TypeScript.CompletionEntry,
  sortText: string,
  cursor: Cursor,
  typed: TypedTemplates,
): CompletionItem {
  const place = replacementSpan && typed.toPlace({ fileName: typed.file, textSpan: replacementSpan })
  const textEdit = place && { range: cursor.toRange(place), newText: name }
  return { label: name, kind: KINDS[kind as string] ?? CompletionItemKind.Variable, sortText, textEdit }
}
