import { findEntry } from '../app.ts'
import { inspectApp } from '../inspect.ts'
import { Mistake } from '../mistake.ts'
import { withApp } from '../with-app.ts'
import { type Problem, printProblems } from './problem.ts'
import { localsInSource } from './shared-names.ts'
import { checkBlocks, checkFields, checkReach } from './structure.ts'
import { readTemplates } from './templates.ts'
import { checkTypes } from './types.ts'

export async function check(file: string | undefined): Promise<number> {
  const entry = findEntry(file)
  const { inspection, hasFlash } = await withApp(entry, (app) => ({
    inspection: inspectApp(app),
    hasFlash: app.contexts.some((context) => context.hasDecorator('sessions')),
  }))
  if (inspection.views.length === 0)
    throw new Mistake('The app does not register @pagewright/views, so it has no templates to check.')

  const problems: Problem[] = []
  const templates = readTemplates(inspection, problems)
  const looseNames = localsInSource(entry, inspection)
  if (hasFlash) looseNames.add('flash')
  for (const template of templates.values()) {
    problems.push(...checkBlocks(template), ...checkFields(template))
    // What one template assigns without declaring it, the others of that render can read.
    for (const [name, { isAssigned, isOptional }] of template.analysis.names)
      if (isAssigned && !isOptional) looseNames.add(name)
  }
  problems.push(...checkReach(inspection.sites), ...checkTypes({ entry, templates, looseNames }))

  const printed = printProblems(problems)
  const total = new Set(inspection.views.flatMap(({ files }) => files)).size
  for (const problem of printed) console.log(`${problem}\n`)
  console.log(`${count(printed.length, 'problem')} in ${count(total, 'template')}.`)
  return printed.length > 0 ? 1 : 0
}

function count(number: number, noun: string): string {
  return `${number || 'No'} ${noun}${number === 1 ? '' : 's'}`
}
