import { readFileSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { UsageError } from '@pagewright/core/tools'
import { type Problem, toOffset } from '../problem.ts'
import type { Project } from '../read/project.ts'
import { listRootScripts } from '../read/roots.ts'
import type { Template } from '../read/templates.ts'
import { type CallerCopy, copyCallers, MODULE } from './caller-copies.ts'
import { describeMisfit, isImplicitAny, readDiagnostics, type TypeResults } from './diagnostics.ts'
import { omitFollowUps } from './follow-ups.ts'
import { generateModule, type Module } from './generate.ts'
import type { Diagnostic, RunTsc } from './tsc.ts'

/** The errors with which tsc says that an argument, or a part of one, is not of its type. */
const MISFITS = new Set([2322, 2345, 2353, 2559, 2561, 2739, 2740, 2741])

/**
 * Type-checks the templates and the app's scripts with tsc, and maps each error back to its source. tsc checks no types
 * while any file has a syntax error, so it runs again without the files that have one.
 */
export function checkTypes(project: Project, runTsc: RunTsc): TypeResults {
  const copies = copyCallers(project)
  const all = [...project.templates.values()]
  let templates = all.filter(({ declared }) => !declared?.hasSyntaxError)
  const modules = new Map([[MODULE, generateModule(project, { only: templates })]])
  // An unclosed bracket or quote in `@data` would swallow the templates after it, so it gets a module of its own.
  for (const [index, template] of all.entries())
    if (template.declared?.hasSyntaxError)
      modules.set(`data${index}.mts`, generateModule(project, { only: [template] }))
  let scripts = project.code.length > 0 ? listRootScripts(project) : []
  const brokenScripts: string[] = []
  const syntaxErrors: Problem[] = []

  while (true) {
    const texts = new Map([...modules].map(([name, { text }]) => [name, text]))
    for (const [name, { text }] of copies) texts.set(name, text.text)
    // With `noResolve`, tsc reads only the files that it is given, and an import of any other file is `any`.
    const result = runTsc(texts, scripts, brokenScripts.length > 0 ? { noResolve: true } : undefined)
    const diagnostics = omitFollowUps(result.diagnostics, brokenScripts).filter(({ code }) => !isImplicitAny(code))
    const { problems, kinds } = readResults(diagnostics, modules, copies, project)
    if (result.hasCheckedTypes) return { problems: [...syntaxErrors, ...problems], kinds }

    // The first syntax error of a file is the cause of most that follow.
    syntaxErrors.push(...new Map(problems.toReversed().map((each) => [each.file, each])).values())
    const broken = new Set(result.diagnostics.map(({ file }) => file))
    const createFailure = () => new UsageError(`tsc cannot check this app: ${result.diagnostics[0]?.message}`)
    for (const file of broken) {
      // tsc reads the packages of the `types` option in any case.
      if (brokenScripts.includes(file)) throw createFailure()
      if (isAbsolute(file)) brokenScripts.push(file)
      else if (file !== MODULE && !modules.delete(file)) copies.delete(file)
    }
    if (brokenScripts.length > 0) scripts = result.files.filter((file) => !broken.has(file))
    if (broken.has(MODULE)) {
      const sound = listSoundTemplates(templates, result.diagnostics, modules.get(MODULE) as Module)
      if (sound.length === templates.length) throw createFailure()
      templates = sound
      modules.set(MODULE, generateModule(project, { only: templates }))
    }
  }
}

/** A template that compiles may still not be TypeScript, as with the octal number `010`. */
function listSoundTemplates(
  templates: readonly Template[],
  diagnostics: readonly Diagnostic[],
  module: Module,
): Template[] {
  const positions = diagnostics.filter(({ file }) => file === MODULE).map(createPositionFinder(module.text))
  const broken = new Set(positions.map((position) => module.findOrigin(position)?.origin?.template))
  return templates.filter((template) => !broken.has(template))
}

function readResults(
  diagnostics: readonly Diagnostic[],
  modules: ReadonlyMap<string, Module>,
  copies: ReadonlyMap<string, CallerCopy>,
  { entry }: Project,
): TypeResults {
  const results = [...modules].map(([name, module]) => {
    const toPosition = createPositionFinder(module.text)
    const own = diagnostics.filter(({ file }) => file === name).map((each) => ({ ...each, position: toPosition(each) }))
    return readDiagnostics(own, module, entry)
  })
  const inCode = diagnostics.flatMap((diagnostic) => {
    const copy = copies.get(diagnostic.file)
    return copy ? findInCaller(diagnostic, copy) : modules.has(diagnostic.file) ? [] : locateInCode(diagnostic)
  })
  return {
    problems: [...results.flatMap(({ problems }) => problems), ...inCode],
    kinds: new Map(results.flatMap(({ kinds }) => [...(kinds ?? [])])),
  }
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
