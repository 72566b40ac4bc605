// `reply.view()` takes any object. So tsc gets a copy of each file that calls it, in which the data goes through a
// function that takes only what the template declares.
import { dirname, extname, resolve } from 'node:path'
import type { AnyNode } from 'acorn'
import { type Caller, findCallers } from '../read/callers.ts'
import type { Code } from '../read/code.ts'
import { MappedText } from '../read/mapped-text.ts'
import type { Project } from '../read/project.ts'
import { readStringLiteral } from '../read/syntax.ts'
import { toSpecifier } from './tsc.ts'

export const MODULE = 'templates.mts'

export interface CallerCopy {
  readonly text: MappedText<undefined>
  readonly callers: readonly Caller[]
}

interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Returns the copies by their file names. */
export function copyCallers(project: Project): Map<string, CallerCopy> {
  const files = [...project.templates.keys()]
  const callers = findCallers(project).filter(({ file }) => file && project.templates.get(file)?.declared)
  const copies = [...new Set(callers.map(({ code }) => code))].map((code, index) => {
    const own = callers.filter((each) => each.code === code)
    const checks = own.flatMap((each) => checkData(each, files.indexOf(each.file ?? '')))
    const edits = [...checks, ...code.nodes.flatMap((node) => moveToCopy(node, code))]
    // As TypeScript, because tsc reports nothing in JavaScript.
    return [
      `caller${index}${extname(code.file).replace('j', 't')}`,
      { text: applyEdits(code.text, edits), callers: own },
    ] as const
  })
  return new Map(copies)
}

function checkData(caller: Caller, id: number): Edit[] {
  const [name, data] = caller.call.arguments as [AnyNode, AnyNode?]
  const check = `(null! as import('./${MODULE}').Takes${id})`
  if (data?.type === 'SpreadElement') return []
  if (data === undefined) return [{ start: name.end, end: name.end, text: `, ${check}({})` }]
  return [
    { start: data.start, end: data.start, text: `${check}(` },
    { start: data.end, end: data.end, text: ')' },
  ]
}

/** The copy is in another folder, and must not declare again what the file adds to other modules. */
function moveToCopy(node: AnyNode, { file }: Code): Edit[] {
  if ((node.type as string) === 'TSModuleDeclaration' && 'declare' in node && node.declare)
    return [{ start: node.start, end: node.end, text: '' }]
  const source = 'source' in node ? (node.source ?? undefined) : undefined
  const path = readStringLiteral(source)
  return source && path?.startsWith('.')
    ? [{ start: source.start, end: source.end, text: toSpecifier(resolve(dirname(file), path)) }]
    : []
}

function applyEdits(text: string, edits: readonly Edit[]): CallerCopy['text'] {
  const copy = new MappedText<undefined>()
  let at = 0
  for (const { start, end, text: inserted } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start < at) continue
    copy.copy(text.slice(at, start), undefined, at)
    copy.write(inserted, undefined, start)
    at = end
  }
  copy.copy(text.slice(at), undefined, at)
  return copy
}
