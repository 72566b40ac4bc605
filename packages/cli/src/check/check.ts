import { existsSync, readFileSync } from 'node:fs'
import { type AppDescription, describeApp } from '../app/describe.ts'
import { findEntry } from '../app/entry.ts'
import { listPageCode } from '../app/inspect.ts'
import { withApp } from '../app/with-app.ts'
import { UsageError } from '../errors.ts'
import { listFiles, readWithImports, SCRIPT } from '../files/sources.ts'
import { formatPath } from '../output/path.ts'
import { formatProblems, formatTotal, type Problem } from './problem.ts'
import { parseCode } from './read/code.ts'
import { createProject } from './read/project.ts'
import { readTemplates } from './read/templates.ts'
import { checkCode, checkMarkup, checkReferences } from './rules/rules.ts'
import { isSilenced } from './rules/silenced.ts'
import { checkTypes } from './types/types.ts'

const NOT_OF_THE_APP = /^(dist|build|coverage|tests?)\/|\.(test|spec|d)\.\w+$/

export async function check(file: string | undefined, isStrict: boolean): Promise<number> {
  const entry = findEntry(file)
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
    ...checkReferences([...templates.values()], project),
    ...checkCode(project),
  )

  const errors = formatProblems(problems.filter(({ isWarning }) => !isWarning))
  const warnings = formatProblems(problems.filter(({ isWarning }) => isWarning))
  const total = new Set(app.views.flatMap(({ files }) => files)).size
  for (const problem of [...warnings, ...errors]) console.log(`${problem}\n`)
  const andWarnings = warnings.length > 0 ? `, and ${formatTotal(warnings.length, 'warning')}` : ''
  console.log(`${formatTotal(errors.length, 'problem')} in ${formatTotal(total, 'template')}${andWarnings}.`)
  return errors.length > 0 || (isStrict && warnings.length > 0) ? 1 : 0
}

/** Also reads the files that render a view, because an app may load its routes from a folder. */
function readSources(entry: string, app: AppDescription): Map<string, string> {
  const scripts = listFiles(process.cwd()).filter((file) => SCRIPT.test(file) && !NOT_OF_THE_APP.test(formatPath(file)))
  const callers = scripts.filter((file) => existsSync(file) && /\.view(Async)?\(/.test(readFileSync(file, 'utf8')))
  return readWithImports([entry, ...listPageCode(app), ...callers])
}
