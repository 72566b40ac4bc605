import { relative } from 'node:path'
import { findCompileProblem, listProperties, type Template } from '@pagewright/analysis'
import { formatPath, isInPackage } from '@pagewright/core/tools'
import type { Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver'
import type { Place } from '../../files/files.ts'
import { toLocation } from '../../files/ranges.ts'
import { listUses, toSpan } from '../../syntax/nodes.ts'
import { TypedTemplates } from '../../types/typed-templates.ts'
import type { Cursor } from '../../workspace/cursor.ts'
import { listHandovers } from '../data-flow.ts'
import { type DataRenaming, followData } from './follow-data.ts'
import { checkDataLeftovers, checkPropertyLeftovers } from './leftovers.ts'
import { checkNewName } from './new-name.ts'
import { type Edit, type Renaming, refuse } from './renaming.ts'
import { checkSaved, rememberEdits } from './unsaved-edits.ts'

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

export function prepareRename(cursor: Cursor): Range | undefined {
  if (!cursor.isInCode || !NAME.test(cursor.word.text)) return undefined
  checkSaved(cursor.app.files)
  findStart(cursor, cursor.app.typeOf(cursor.template))
  return cursor.toRange(cursor.word)
}

/** Renames a variable, a name in the data or a property, in templates and in scripts. It changes all or nothing. */
export function rename(cursor: Cursor, newName: string): WorkspaceEdit | undefined {
  const { app, word } = cursor
  if (prepareRename(cursor) === undefined) return undefined
  if (!NAME.test(newName)) refuse(`"${newName}" is not a name in JavaScript.`)
  if (newName === word.text) return { changes: {} }

  const { renaming, isProperty } = askTypeScript(cursor, newName)
  const data = followData(renaming)
  const edits = mergeEdits(renaming, data)
  checkNewName(renaming, data)
  if (data.templates.size > 0) checkDataLeftovers({ ...renaming, edits }, data.templates)
  if (isProperty) checkPropertyLeftovers({ ...renaming, edits })

  const changes: Record<string, TextEdit[]> = {}
  for (const edit of edits) {
    if (!isOwn(edit.file)) refuse(`"${word.text}" is also in ${formatPath(edit.file)}, which is not part of the app.`)
    const { uri, range } = toLocation(app.files, edit)
    changes[uri] = [...(changes[uri] ?? []), { range, newText: edit.text }]
  }
  rememberEdits(app.files, cursor.template.file, newName, edits)
  return { changes }
}

function askTypeScript(cursor: Cursor, newName: string): { renaming: Renaming; isProperty: boolean } {
  const { app, word } = cursor
  const name = word.text
  const project = { ...app.project, code: app.readCode() }
  const all = [...project.templates.values()]
  for (const { views, file, text, declared } of all.filter(({ text }) => text.includes(name))) {
    if (declared?.hasSyntaxError || findCompileProblem({ file, text }, views))
      refuse(`${formatPath(file)} has a syntax error, so its uses of "${name}" cannot be found.`)
  }
  const only = all.filter(({ declared }) => !declared?.hasSyntaxError)
  const extraFiles = [...app.types.config.fileNames, ...project.code.map(({ file }) => file)]
  const typed = new TypedTemplates(project, app.types, { only, name, extraFiles })
  const start = findStart(cursor, typed)
  const preferences = { providePrefixAndSuffixTextForRename: true }
  const locations = typed.service.findRenameLocations(typed.file, start, false, false, preferences) ?? []

  const edits = locations.flatMap((location) => {
    const place = typed.toPlace(location)
    return place ? { ...place, text: (location.prefixText ?? '') + newName + (location.suffixText ?? '') } : []
  })
  const owners = new Set(locations.flatMap((location) => typed.findReferrer(location) ?? []))
  const { kind = '' } = typed.service.getQuickInfoAtPosition(typed.file, start) ?? {}
  const isProperty = owners.size === 0 && /^(property|method|getter|setter)$/.test(kind)
  return { renaming: { name, newName, project, typed, handovers: listHandovers(project), owners, edits }, isProperty }
}

/** Returns the position in the module from which to rename, or refuses a name that the app does not declare. */
function findStart({ template, word, freeName }: Cursor, typed: TypedTemplates): number {
  const position = freeName ? typed.findReference(template, freeName) : typed.toPosition(template, word.start)
  const definitions = typed.findDefinitions(position)
  if (position === undefined || definitions.length === 0)
    refuse(`"${word.text}" has no declaration to rename. A partial or a layout declares its data with @data.`)
  if (!definitions.every(({ file }) => isOwn(file)))
    refuse(`"${word.text}" belongs to a package, and cannot be renamed.`)
  if (definitions.every((place) => isKeyIn(template, place)))
    refuse(`"${word.text}" is a key that no type declares, so there is no telling what reads it.`)
  return position
}

function isKeyIn(template: Template, { file, start }: Place): boolean {
  const keys = template.analysis.nodes.flatMap(listProperties).map(({ key }) => toSpan(template, key))
  return file === template.file && keys.some((key) => key.start <= start && start < key.end)
}

/** A linked package is not in `node_modules` by its real path. */
function isOwn(file: string): boolean {
  return !isInPackage(file) && !(file.endsWith('.d.ts') && relative('.', file).startsWith('..'))
}

function mergeEdits({ name, newName, edits }: Renaming, { templates, keys }: DataRenaming): Edit[] {
  const uses = [...templates].flatMap((template) =>
    listUses(template, name).map((use) => ({
      ...use,
      file: template.file,
      text: use.isShorthand ? `${name}: ${newName}` : newName,
    })),
  )
  const passed = keys.map((key) => ({ ...key, text: key.isShorthand ? `${newName}: ${name}` : newName }))

  const merged = new Map<string, Edit>()
  for (const edit of [...edits, ...passed, ...uses]) {
    const id = `${edit.file} ${edit.start}`
    // In `{ name }`, both the key and the value may be renamed.
    const isBoth = merged.has(id) && merged.get(id)?.text !== edit.text
    merged.set(id, isBoth ? { ...edit, text: newName } : edit)
  }
  return [...merged.values()]
}
