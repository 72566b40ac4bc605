import { checkApp, findSyntaxErrors, type Problem } from '@pagewright/analysis'
import { announceCommand } from '@pagewright/core'
import { UsageError } from '@pagewright/core/tools'
import { describeApp, findEntry, withApp } from '@pagewright/launcher'
import { formatProblems, formatTotal } from '../output/problems.ts'
import { runTsc } from './tsc.ts'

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

  const { problems, knowsAllPages } = checkApp({ app, entry, syntaxErrors, runTsc })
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
