import { relative } from 'node:path'
import { formatPath, isInPackage, type Project, readAndCompile, type Template } from '@pagewright/cli/internal'
import type ts from 'typescript'
import type { Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver'
import type { Place } from '../../files/files.ts'
import { toLocation } from '../../files/ranges.ts'
import { listUses } from '../../syntax/nodes.ts'
import { TypedTemplates } from '../../types/typed-templates.ts'
import type { Cursor } from '../../workspace/cursor.ts'
import { followData } from './follow-data.ts'
import { refuse } from './refusal.ts'

interface Edit extends Place {
  readonly text: string
}

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

export function prepareRename(cursor: Cursor): Range | undefined {
  if (!cursor.isInCode || !NAME.test(cursor.word.text)) return undefined
  findStart(cursor, cursor.app.typeOf(cursor.template))
  return cursor.toRange(cursor.word)
}

/** Renames a variable, a name in the data or a property, in templates and in scripts. It changes all or nothing. */
export function rename(cursor: Cursor, newName: string): WorkspaceEdit | undefined {
  const { app, word } = cursor
  if (prepareRename(cursor) === undefined) return undefined
  if (!NAME.test(newName)) refuse(`"${newName}" is not a name in JavaScript.`)
  if (newName === word.text) return { changes: {} }

  const project = { ...app.project, code: app.readCode() }
  const only = [...project.templates.values()]
  for (const template of only.filter(({ text }) => text.includes(word.text))) {
    if (readAndCompile(template.views, template.file, [], template.text) === undefined)
      refuse(`${formatPath(template.file)} has a syntax error, so its uses of "${word.text}" cannot be found.`)
  }
  const extraFiles = [...app.types.config.fileNames, ...project.code.map(({ file }) => file)]
  const typed = new TypedTemplates(project, app.types, { only, name: word.text, extraFiles })
  const preferences = { providePrefixAndSuffixTextForRename: true }
  const locations =
    typed.service.findRenameLocations(typed.file, findStart(cursor, typed), false, false, preferences) ?? []

  const changes: Record<string, TextEdit[]> = {}
  for (const edit of listEdits(locations, typed, project, word.text, newName)) {
    if (!isOwn(edit.file)) refuse(`"${word.text}" is also in ${formatPath(edit.file)}, which is not part of the app.`)
    const { uri, range } = toLocation(app.files, edit)
    changes[uri] = [...(changes[uri] ?? []), { range, newText: edit.text }]
  }
  return { changes }
}

/** Returns the position in the module from which to rename, or refuses a name that the app does not declare. */
function findStart({ template, word, freeName }: Cursor, typed: TypedTemplates): number {
  const position = freeName ? typed.findReference(template, freeName) : typed.toPosition(template, word.start)
  const definitions = typed.findDefinitions(position)
  if (position === undefined || definitions.length === 0)
    refuse(`"${word.text}" has no declaration to rename. A partial or a layout declares its data with @data.`)
  if (!definitions.every(({ file }) => isOwn(file)))
    refuse(`"${word.text}" belongs to a package, and cannot be renamed.`)
  return position
}

/** A linked package is not in `node_modules` by its real path. */
function isOwn(file: string): boolean {
  return !isInPackage(file) && !(file.endsWith('.d.ts') && relative('.', file).startsWith('..'))
}

function listEdits(
  locations: readonly ts.RenameLocation[],
  typed: TypedTemplates,
  project: Project,
  name: string,
  newName: string,
): Edit[] {
  const direct = locations.flatMap((location) => {
    const place = typed.toPlace(location)
    return place ? { ...place, text: (location.prefixText ?? '') + newName + (location.suffixText ?? '') } : []
  })
  const owners = new Set(locations.flatMap((location) => typed.findReferrer(location) ?? []))
  const { templates, keys } = followData({ name, owners, project, typed, edited: direct })
  const uses = templates.flatMap((template) =>
    listUses(template, name).map((use) => ({
      ...use,
      file: template.file,
      text: use.isShorthand ? `${name}: ${newName}` : newName,
    })),
  )
  const passed = keys.map((key) => ({ ...key, text: key.isShorthand ? `${newName}: ${name}` : newName }))

  const variables = direct.filter((edit) => isVariable(edit, project.templates.get(edit.file)))
  for (const template of new Set([...uses, ...variables].map(({ file }) => project.templates.get(file) as Template)))
    checkNewName(template, newName)

  const edits = new Map<string, Edit>()
  for (const edit of [...direct, ...passed, ...uses]) {
    const id = `${edit.file} ${edit.start}`
    // In `{ name }`, both the key and the value may be renamed.
    const isBoth = edits.has(id) && edits.get(id)?.text !== edit.text
    edits.set(id, isBoth ? { ...edit, text: newName } : edit)
  }
  return [...edits.values()]
}

function isVariable({ start }: Place, template: Template | undefined): boolean {
  const position = template?.code.findCopy(() => true, start)
  const node = template?.analysis.nodes.findLast((each) => each.type === 'Identifier' && each.start === position)
  const parent = node && template?.analysis.getParent(node)
  if (parent?.type === 'MemberExpression') return parent.computed || parent.object === node
  if (parent?.type === 'Property' && parent.key.start === position) return parent.shorthand
  return node !== undefined
}

/** Refuses a name that cannot be a variable, or that would hide one that the template uses. */
function checkNewName({ file, views, code, analysis }: Template, name: string): void {
  if (!views.parseCode(`${name}\n`).freeReferences.some((reference) => reference.name === name))
    refuse(`"${name}" is a reserved word.`)
  if (analysis.names.has(name) || views.parseCode(code.text).declaredNames.has(name))
    refuse(`${formatPath(file)} uses the name "${name}" already.`)
}
