import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  checkApp,
  checkHosts,
  type Findings,
  findHostViews,
  findSyntaxErrors,
  type Problem,
} from '@pagewright/analysis'
import { announceCommand, isWithin } from '@pagewright/core'
import { formatPath, UsageError } from '@pagewright/core/tools'
import { describeApp, findAnyEntry, findEntry, withAnyApp } from '@pagewright/launcher'
import { isFile } from '@pagewright/templates'
import { formatProblems, formatTotal } from '../output/problems.ts'
import { findLoneTsc, hasOwnTsc, runTsc } from './tsc.ts'

const WITHOUT_APP = 'To check templates without their app, run "pagewright check <folder>".'
const WITHOUT_TYPES = 'TypeScript is not installed, so types are not checked.'

export async function check(file: string | undefined, isStrict: boolean): Promise<number> {
  const entry = file ? findEntry(file) : findAnyEntry('.')
  if (!entry) throw new UsageError(`There is no app.ts in this folder. Name the app with --app. ${WITHOUT_APP}`)
  const syntaxErrors: Problem[] = []
  announceCommand({
    skipsCode(code) {
      const found = findSyntaxErrors(code)
      syntaxErrors.push(...found)
      return found.length > 0
    },
  })
  const { app, isPlugin } = await withAnyApp(
    entry,
    async (open) => ({ app: await describeApp(open), isPlugin: open.isPlugin }),
    WITHOUT_APP,
  )
  if (app.views.length === 0 && !app.hosts?.length)
    throw new UsageError(`The app does not register @pagewright/views, or @fastify/view with ejs. ${WITHOUT_APP}`)

  const tsc = app.views.length === 0 ? findLoneTsc() : isPlugin || hasOwnTsc() ? runTsc : undefined
  const findings = checkApp({ app, entry, syntaxErrors, runTsc: tsc })
  if (app.views.length === 0 && findings.files.size === 0) {
    const dirs = app.hosts?.flatMap((host) => host.dirs.map((dir) => formatPath(dir) || '.'))
    throw new UsageError(`The app has no EJS templates in ${dirs?.join(' or ')}. ${WITHOUT_APP}`)
  }
  return report(findings, isStrict, [
    syntaxErrors.length > 0 && 'Links, forms and messages are not checked while the code of a page has a syntax error.',
    !isPlugin &&
      app.rewritesUrls &&
      'Links are not checked, because the routes do not show which URLs the app answers.',
    !tsc && WITHOUT_TYPES,
  ])
}

/** Checks folders and files of templates. It runs none of the project's scripts. */
export function checkPaths(given: readonly string[], file: string | undefined, isStrict: boolean): number {
  if (file) throw new UsageError('Give "check" either --app or folders, and not both.')
  const missing = given.find((path) => !existsSync(path))
  if (missing !== undefined) throw new UsageError(`There is no folder or file ${missing}.`)
  const script = given.find((path) => /\.[cm]?[jt]s$/.test(path) && isFile(path))
  if (script) throw new UsageError(`${script} is a script. To check its app, run "pagewright check --app ${script}".`)

  const paths = given.map((path) => resolve(path))
  const views = findHostViews(paths)
  const all = views.flatMap(({ files }) => files)
  const empty = given.find((path) => !all.some((template) => isWithin(resolve(path), template)))
  if (empty !== undefined) throw new UsageError(`There are no .ejs files in ${empty}. Name other templates one by one.`)

  const tsc = findLoneTsc()
  const { problems, files } = checkHosts(views, tsc)
  const isGiven = (template: string) => paths.some((path) => isWithin(path, template))
  const findings = {
    problems: problems.filter((each) => isGiven(each.file)),
    files: new Set([...files].filter(isGiven)),
  }
  return report(findings, isStrict, [!tsc && WITHOUT_TYPES])
}

function report({ problems, files }: Findings, isStrict: boolean, notes: (string | false)[]): number {
  const errors = formatProblems(problems.filter(({ isWarning }) => !isWarning))
  const warnings = formatProblems(problems.filter(({ isWarning }) => isWarning))
  for (const problem of [...warnings, ...errors]) console.log(`${problem}\n`)
  for (const note of notes) if (note) console.log(note)
  const inTemplates = `in ${formatTotal(files.size, 'template')}`
  if (isStrict && errors.length === 0 && warnings.length > 0) {
    console.log(`${formatTotal(warnings.length, 'warning')} ${inTemplates}. With --strict, a warning fails the check.`)
    return 1
  }
  const andWarnings = warnings.length > 0 ? `, and ${formatTotal(warnings.length, 'warning')}` : ''
  console.log(`${formatTotal(errors.length, 'problem')} ${inTemplates}${andWarnings}.`)
  return errors.length > 0 ? 1 : 0
}
