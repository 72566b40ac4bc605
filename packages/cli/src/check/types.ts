import { readFileSync } from 'node:fs'
import { formatPath } from '../output/path.ts'
import { generateModule, type Origin, type Project } from './generate.ts'
import { type Problem, toOffset } from './problem.ts'
import { type Diagnostic, runTsc, toSpecifier } from './tsc.ts'

/** These errors ask for a type annotation. A template cannot have one, and a code-behind does not need one. */
const isImplicitAny = (code: number) => (code >= 7005 && code <= 7057) || code === 2683
/** Errors for rules of TypeScript and of strict mode, which do not apply to a template's sloppy-mode JavaScript. */
const NOT_FOR_TEMPLATES = new Set([1016, 1100, 1101, 1102, 1212, 1214, 1215, 1308, 2403, 2410, 2454, 2703])

/** Type-checks the templates with tsc, and maps each error back to its template. */
export function checkTypes(project: Omit<Project, 'toSpecifier'>): Problem[] {
  const module = generateModule({ ...project, toSpecifier })
  const lineStarts = [
    0,
    ...[...module.text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)].map((match) => match.index + match[0].length),
  ]

  return runTsc(module.text).flatMap((diagnostic): Problem | [] => {
    const { file, line, column, code, message } = diagnostic
    if (isImplicitAny(code)) return []
    if (file !== undefined) {
      // Errors in the app's own files are reported too, because a wrong type there makes the template's check
      // unreliable.
      const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '')
      return { file, text, offset: toOffset(text, line, column), message }
    }
    const { origin, offset = 0 } = module.findOrigin((lineStarts[line - 1] ?? 0) + column - 1) ?? {}
    if (NOT_FOR_TEMPLATES.has(code)) return []
    if (origin === undefined) return { file: project.entry, text: '', offset: 0, message }
    return { file: origin.template.file, text: origin.template.text, offset, message: reword(diagnostic, origin) }
  })
}

function reword({ message }: Diagnostic, { name, receiver }: Origin): string {
  const lines = message.split(/\r?\n */)
  if (name !== undefined) {
    const guess = /Did you mean '(.*)'\?/.exec(message)?.[1]
    return `${name} is not defined. ${guess ? `Did you mean ${guess}?` : `If it is there only sometimes, write "${name} ?? fallback".`}`
  }
  if (message.includes('a value, not a function')) return 'This prints a function. Call it, or pass data of this name.'
  return receiver ? `The data for ${formatPath(receiver.file)} does not fit. ${lines.at(-1)}` : lines.join('\n  ')
}
