import type { ViewsInspection } from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'
import type { Problem } from './problem.ts'
import { parseCode, readSources } from './read/code.ts'
import { createProject } from './read/project.ts'
import { readTemplates } from './read/templates.ts'
import { checkCode, checkMarkup, checkReferences } from './rules/rules.ts'
import { isSilenced } from './rules/silenced.ts'
import type { RunTsc } from './types/tsc.ts'
import { checkTypes } from './types/types.ts'

interface CheckOptions {
  readonly app: AppDescription<ViewsInspection>
  readonly entry: string
  /** Those of the code-behinds and guards without which the app was started. */
  readonly syntaxErrors: readonly Problem[]
  readonly runTsc: RunTsc
}

/** Finds all the problems of an app. Unless it `knowsAllPages`, it leaves out the rules for links, forms and messages. */
export function checkApp({ app, entry, syntaxErrors, runTsc }: CheckOptions): {
  problems: Problem[]
  knowsAllPages: boolean
} {
  const problems: Problem[] = []
  const templates = readTemplates(app, problems)
  const project = createProject({ app, entry, templates, code: parseCode(readSources(entry, app)) })
  const types = checkTypes(project, runTsc)
  problems.push(
    ...types.problems.filter((problem) => !isSilenced(problem)),
    ...checkMarkup([...templates.values()], project, types),
    ...syntaxErrors.filter(({ file }) => !types.problems.some((problem) => problem.file === file)),
  )
  // Without the code of a page, its parameters and actions are not known, so sound links to it would be reported.
  const knowsAllPages = syntaxErrors.length === 0
  if (knowsAllPages) problems.push(...checkReferences([...templates.values()], project), ...checkCode(project))
  return { problems, knowsAllPages }
}
