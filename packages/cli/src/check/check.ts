import {
  checkCode,
  checkMarkup,
  checkReferences,
  checkTypes,
  createProject,
  findSyntaxErrors,
  formatProblems,
  formatTotal,
  isSilenced,
  type Problem,
  parseCode,
  readSources,
  readTemplates,
} from '@pagewright/analysis'
import { announceCommand } from '@pagewright/core'
import { UsageError } from '@pagewright/core/tools'
import { describeApp, findEntry, withApp } from '@pagewright/launcher'

export async function check(file: string | undefined, isStrict: boolean): Promise<number> {
  const entry = findEntry(file)
  const syntaxErrors: Problem[] = []
  announceCommand({
    skipsCode(code) {
      const found = findSyntaxErrors(code)
      syntaxErrors.push(...found)
      return found.length > 0
    },
  })
  const app = await withApp(entry, describeApp)
  if (app.views.length === 0)
    throw new UsageError('The app does not register @pagewright/views, so it has no templates to check.')

  const problems: Problem[] = []
  const templates = readTemplates(app, problems)
  const project = createProject({ app, entry, templates, code: parseCode(readSources(entry, app)) })
  const types = checkTypes(project)
  problems.push(
    ...types.problems.filter((problem) => !isSilenced(problem)),
    ...checkMarkup([...templates.values()], project, types),
    ...syntaxErrors.filter(({ file }) => !types.problems.some((problem) => problem.file === file)),
  )
  // Without the code of a page, its parameters and actions are not known, so sound links to it would be reported.
  const knowsAllPages = syntaxErrors.length === 0
  if (knowsAllPages) problems.push(...checkReferences([...templates.values()], project), ...checkCode(project))

  const errors = formatProblems(problems.filter(({ isWarning }) => !isWarning))
  const warnings = formatProblems(problems.filter(({ isWarning }) => isWarning))
  const total = new Set(app.views.flatMap(({ files }) => files)).size
  for (const problem of [...warnings, ...errors]) console.log(`${problem}\n`)
  if (!knowsAllPages)
    console.log('Links, forms and messages are not checked while the code of a page has a syntax error.')
  const andWarnings = warnings.length > 0 ? `, and ${formatTotal(warnings.length, 'warning')}` : ''
  console.log(`${formatTotal(errors.length, 'problem')} in ${formatTotal(total, 'template')}${andWarnings}.`)
  return errors.length > 0 || (isStrict && warnings.length > 0) ? 1 : 0
}
