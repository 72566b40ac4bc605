import { readFileSync } from 'node:fs'
import { type Problem, toOffset } from '../problem.ts'
import type { Project } from '../read/project.ts'
import { listRootScripts } from '../read/roots.ts'
import { type CallerCopy, copyCallers, MODULE } from './caller-copies.ts'
import { describeMisfit, isImplicitAny, readDiagnostics, type TypeResults } from './diagnostics.ts'
import { generateModule } from './generate.ts'
import { type Diagnostic, runTsc } from './tsc.ts'

/** The errors with which tsc says that an argument, or a part of one, is not of its type. */
const MISFITS = new Set([2322, 2345, 2353, 2559, 2561, 2739, 2740, 2741])

/** Type-checks the templates and their callers with tsc, and maps each error back to its source. */
export function checkTypes(project: Project): TypeResults {
  const module = generateModule(project)
  const copies = copyCallers(project)
  const files = new Map([[MODULE, module.text], ...[...copies].map(([name, { text }]) => [name, text.text] as const)])
  const diagnostics = runTsc(files, listRootScripts(project)).filter(({ code }) => !isImplicitAny(code))

  const toPosition = createPositionFinder(module.text)
  const inModule = diagnostics
    .filter(({ file }) => file === MODULE)
    .map((each) => ({ ...each, position: toPosition(each) }))
  const results = readDiagnostics(inModule, module, project.entry)
  for (const diagnostic of diagnostics.filter(({ file }) => file !== MODULE)) {
    const copy = copies.get(diagnostic.file)
    results.problems.push(...(copy ? findInCaller(diagnostic, copy) : [locateInCode(diagnostic)]))
  }
  return results
}

/** Errors in the app's own files are reported too, because a wrong type there makes the template's check unreliable. */
function locateInCode({ file, line, column, message }: Diagnostic): Problem {
  const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '')
  return { file, text, offset: toOffset(text, line, column), message }
}

function findInCaller(diagnostic: Diagnostic, { text, callers }: CallerCopy): Problem[] {
  const offset = text.findOrigin(createPositionFinder(text.text)(diagnostic))?.offset ?? 0
  const caller = callers.findLast(({ call }) => (call.arguments[0]?.end ?? 0) <= offset && offset < call.end)
  if (caller?.file === undefined || !MISFITS.has(diagnostic.code)) return []
  const { file, text: source } = caller.code
  return [{ file, text: source, offset, message: describeMisfit(caller.file, diagnostic.message), isWarning: true }]
}

function createPositionFinder(text: string): (diagnostic: Diagnostic) => number {
  const breaks = [...text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)]
  const lineStarts = [0, ...breaks.map((match) => match.index + match[0].length)]
  return ({ line, column }) => (lineStarts[line - 1] ?? 0) + column - 1
}
