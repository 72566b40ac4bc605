import { findEntry } from '../app/entry.ts'
import { inspectApp, listPageCode } from '../app/inspect.ts'
import { withApp } from '../app/with-app.ts'
import { UsageError } from '../errors.ts'
import { readWithImports } from '../files/sources.ts'
import { checkMessages } from './messages.ts'
import { formatProblems, formatTotal, type Problem } from './problem.ts'
import { findAssignedLocals } from './shared-names.ts'
import { checkBlocks, checkFields, checkUnreachableCode } from './structure.ts'
import { readTemplates, type Template } from './templates.ts'
import { checkTypes } from './types.ts'

export async function check(file: string | undefined, isStrict: boolean): Promise<number> {
  const entry = findEntry(file)
  const inspection = await withApp(entry, inspectApp)
  if (inspection.views.length === 0)
    throw new UsageError('The app does not register @pagewright/views, so it has no templates to check.')

  const problems: Problem[] = []
  const templates = readTemplates(inspection, problems)
  const sources = readWithImports([entry, ...listPageCode(inspection)])
  const untypedNames = findAssignedLocals(sources)
  for (const name of inspection.sessions.flatMap(({ locals }) => locals)) untypedNames.add(name)
  for (const template of templates.values()) {
    problems.push(...checkBlocks(template), ...checkFields(template))
    // A name that one template assigns without declaring it is visible to the other templates of the same render.
    for (const [name, { isAssigned, isOptional }] of template.analysis.names)
      if (isAssigned && !isOptional) untypedNames.add(name)
  }
  const isHelper = ({ views }: Template) =>
    !untypedNames.has('t') && !views.customHelpers.includes('t') && !('t' in Object(views.defaultContext))
  problems.push(
    ...checkUnreachableCode(inspection.sites),
    ...checkMessages(inspection.catalogs, templates.values(), sources, isHelper),
    ...checkTypes({ entry, templates, untypedNames }),
  )

  const errors = formatProblems(problems.filter(({ isWarning }) => !isWarning))
  const warnings = formatProblems(problems.filter(({ isWarning }) => isWarning))
  const total = new Set(inspection.views.flatMap(({ files }) => files)).size
  for (const problem of [...warnings, ...errors]) console.log(`${problem}\n`)
  const andWarnings = warnings.length > 0 ? `, and ${formatTotal(warnings.length, 'warning')}` : ''
  console.log(`${formatTotal(errors.length, 'problem')} in ${formatTotal(total, 'template')}${andWarnings}.`)
  return errors.length > 0 || (isStrict && warnings.length > 0) ? 1 : 0
}
