// The strings in a template that name something: a template, a page, a field, a slot or a message.
import { dirname, extname, relative } from 'node:path'
import {
  FIELD_METHODS,
  findFormCall,
  findPage,
  isBuiltIn,
  listFieldsAfter,
  type Project,
  readFieldName,
  readKey,
  readName,
  suggestFields,
  TEMPLATE_HELPERS,
  type Template,
} from '@pagewright/analysis'
import { isWithin, parseFieldName } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'
import { CompletionItemKind } from 'vscode-languageserver'
import type { Place } from '../files/files.ts'
import { findStringAt, type StringAtCursor } from '../syntax/strings.ts'
import type { Cursor } from '../workspace/cursor.ts'
import { lookUpSlot } from './slots.ts'

/** A string under the cursor, with what it could be and what it is. */
export interface NamedThing extends StringAtCursor {
  readonly kind: CompletionItemKind
  /** Each takes the place of the string's text. */
  listChoices(): { name: string; detail?: string }[]
  find(): { place: Place; description: string } | undefined
}

type Lookup = Pick<NamedThing, 'kind' | 'listChoices' | 'find'>

export function findNamedThing({ app: { project }, template, offset }: Cursor): NamedThing | undefined {
  const string = findStringAt(template, offset)
  const lookup = string && createLookup(string, template, project)
  return lookup && { ...string, ...lookup }
}

function createLookup(string: StringAtCursor, template: Template, project: Project): Lookup | undefined {
  const { call, text } = string
  const { callee } = call
  const form = findFormCall(call, template)
  if (form) return FIELD_METHODS.includes(form.method) ? lookUpField(string, form.action, template, project) : undefined
  const name = readName(callee) ?? ''
  if (name === 't' && callee.type === 'MemberExpression' && template.analysis.isFree(callee.object, 'request'))
    return lookUpMessage(text, project)
  if (!template.analysis.isFree(callee, name) || !isBuiltIn(name, template, project)) return undefined
  if (name === 't') return lookUpMessage(text, project)
  if (name === 'slot') return lookUpSlot(string, template, project)
  if (name === 'url') return lookUpPage(text, project)
  return TEMPLATE_HELPERS.includes(name) ? lookUpTemplate(string, name, template) : undefined
}

const startOf = (file: string): Place => ({ file, start: 0, end: 0 })

function lookUpTemplate(
  { call, text }: StringAtCursor,
  helper: string,
  { views, file: from, links }: Template,
): Lookup {
  function leadsTo(name: string, file: string): boolean {
    try {
      return views.resolve(helper === 'layout' ? 'layout' : 'include', name, from) === file
    } catch {
      return false
    }
  }

  /** Of the ways to write a template's name, the first that starts as the typed text does, and that leads to it. */
  function findName(file: string): string | undefined {
    const within = (dir: string) => relative(dir, file).slice(0, -extname(file).length).replaceAll('\\', '/')
    const { dir, folders } = views.options
    const inDirs = dir.filter((each) => isWithin(each, file)).map(within)
    const inFolders = Object.entries(folders).flatMap(([name, dirs]) =>
      dirs.filter((each) => isWithin(each, file)).map((each) => `${name}::${within(each)}`),
    )
    const near = within(dirname(from))
    const isBelow = !near.startsWith('../')
    const rooted = inDirs.map((name) => `/${name}`)
    let names = [...(isBelow ? [near] : []), ...inDirs, ...rooted, ...inFolders]
    if (text.startsWith('.')) names = [isBelow ? `./${near}` : near]
    else if (text.startsWith('/')) names = rooted
    else if (text.includes('::')) names = inFolders
    return names.find((name) => leadsTo(name, file))
  }

  return {
    kind: CompletionItemKind.File,
    listChoices: () =>
      views.files.flatMap((file) => {
        const name = file === from ? undefined : findName(file)
        return name === undefined ? [] : { name, detail: formatPath(file) }
      }),
    find() {
      const file = links.find((link) => link.call === call)?.file
      return file === undefined ? undefined : { place: startOf(file), description: formatPath(file) }
    },
  }
}

function lookUpPage(text: string, project: Project): Lookup {
  const routes = project.app.sites.flatMap(({ pages }) => pages.flatMap(({ route }) => route ?? []))
  return {
    kind: CompletionItemKind.Reference,
    listChoices: () => routes.flatMap(({ names: [name], url }) => (name === undefined ? [] : { name, detail: url })),
    find() {
      const { template, code, route } = findPage(text, project) ?? {}
      const file = template ?? code
      return file && route
        ? { place: startOf(file), description: `${route.methods.join(', ')} ${route.url}` }
        : undefined
    },
  }
}

function lookUpMessage(key: string, { app: { catalogs } }: Project): Lookup {
  return {
    kind: CompletionItemKind.Text,
    listChoices: () =>
      catalogs.flatMap(({ locales: [first = ''], listKeys }) => listKeys(first)).map((name) => ({ name })),
    find() {
      const [message] = catalogs.flatMap(({ locales: [first = ''], findMessage }) => findMessage(first, key) ?? [])
      if (message === undefined) return undefined
      const { file, offset, argumentNames } = message
      const needs = argumentNames.length > 0 ? `, which needs ${argumentNames.join(', ')}` : ''
      return { place: { file, start: offset, end: offset }, description: `A message of ${formatPath(file)}${needs}` }
    },
  }
}

function lookUpField(string: StringAtCursor, action: string, template: Template, project: Project): Lookup | undefined {
  const { page } = template
  const { text, before } = string
  const start = readFieldName(before, template, action)
  if (page === undefined || start === undefined) return undefined
  // In `rows[0][sk`, the field `rows[0]` is complete, and one of its members is being typed.
  const [, parent = '', separator = ''] = /^(.*)([[.])[^[.]*$/.exec(start + text) ?? []

  function listNames(name: string, by?: string, depth = 0): string[] {
    const members =
      depth < 3 && page ? listFieldsAfter(page, action, name).map((each) => joinField(name, each, by)) : []
    return members.flatMap((each) => [each, ...listNames(each, by, depth + 1)])
  }

  return {
    kind: CompletionItemKind.Field,
    listChoices: () =>
      listNames(parent.length < start.length ? start.replace(/[[.]$/, '') : parent, separator || undefined)
        .filter((name) => name.startsWith(start))
        .map((name) => ({ name: name.slice(start.length) })),
    find() {
      const key = parseFieldName(start + text).findLast((step) => !/^\d+$/.test(step))
      const code = project.code.find(({ file }) => file === page.code)
      if (code === undefined || suggestFields(page, action, start + text)) return undefined
      const property = code.nodes.find((node) => node.type === 'Property' && readKey(node) === key)
      const place = { file: code.file, start: property?.start ?? 0, end: property?.start ?? 0 }
      return { place, description: `A field of the action "${action}" in ${formatPath(code.file)}` }
    },
  }
}

/** Adds a step to a name, in brackets or after a dot. */
function joinField(name: string, step: string, separator = '['): string {
  if (name === '') return step
  return separator === '.' ? `${name}.${step}` : `${name}[${step}]`
}
