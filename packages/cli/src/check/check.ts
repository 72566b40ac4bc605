import { findEntry } from '../app/entry.ts'
import { inspectApp } from '../app/inspect.ts'
import { withApp } from '../app/with-app.ts'
import { UsageError } from '../errors.ts'
import { formatProblems, type Problem } from './problem.ts'
import { findAssignedLocals } from './shared-names.ts'
import { checkBlocks, checkFields, checkUnreachableCode } from './structure.ts'
import { readTemplates } from './templates.ts'
import { checkTypes } from './types.ts'

export async function check(file: string | undefined): Promise<number> {
  const entry = findEntry(file)
  const inspection = await withApp(entry, inspectApp)
  if (inspection.views.length === 0)
    throw new UsageError('The app does not register @pagewright/views, so it has no templates to check.')

  const problems: Problem[] = []
  const templates = readTemplates(inspection, problems)
  const untypedNames = findAssignedLocals(entry, inspection)
  for (const name of inspection.sessions.flatMap(({ locals }) => locals)) untypedNames.add(name)
  for (const template of templates.values()) {
    problems.push(...checkBlocks(template), ...checkFields(template))
    // A name that one template assigns without declaring it is visible to the other templates of the same render.
    for (const [name, { isAssigned, isOptional }] of template.analysis.names)
      if (isAssigned && !isOptional) untypedNames.add(name)
  }
  problems.push(...checkUnreachableCode(inspection.sites), ...checkTypes({ entry, templates, untypedNames }))

  const printed = formatProblems(problems)
  const total = new Set(inspection.views.flatMap(({ files }) => files)).size
  for (const problem of printed) console.log(`${problem}\n`)
  console.log(`${count(printed.length, 'problem')} in ${count(total, 'template')}.`)
  return printed.length > 0 ? 1 : 0
}

function count(number: number, noun: string): string {
  return `${number || 'No'} ${noun}${number === 1 ? '' : 's'}`
}
