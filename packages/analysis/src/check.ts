import type { ViewsInspection } from '@pagewright/core'
import type { AppDescription } from '@pagewright/core/tools'
import { describeHostViews, type HostViews } from './hosts/views.ts'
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
  /** Without TypeScript there is none. */
  readonly runTsc: RunTsc | undefined
}

export interface Findings {
  readonly problems: Problem[]
  /** The templates that were checked. */
  readonly files: ReadonlySet<string>
}

/** The description of an app of which nothing is known, apart from its templates. */
export const NO_APP = {
  sites: [],
  sessions: [],
  catalogs: [],
  routes: [],
  staticFolders: [],
  autoloadFolders: [],
  vite: undefined,
  ignoresCase: false,
  rewritesUrls: true,
}

/** Finds all the problems of an app. With `syntaxErrors`, it leaves out the rules for links, forms and messages. */
export function checkApp({ app: own, entry, syntaxErrors, runTsc }: CheckOptions): Findings {
  const hosts = own.hosts?.map((folders) => describeHostViews(folders)) ?? []
  if (own.views.length === 0) return checkHosts(hosts, runTsc, own)
  const app = { ...own, views: [...own.views, ...hosts] }
  const problems: Problem[] = []
  const templates = readTemplates(app, problems)
  const project = createProject({ app, entry, templates, code: parseCode(readSources(entry, app)) })
  const types = runTsc ? checkTypes(project, runTsc) : { problems: [] }
  problems.push(
    ...types.problems.filter((problem) => !isSilenced(problem)),
    ...checkMarkup([...templates.values()], project, types),
    ...syntaxErrors.filter(({ file }) => !types.problems.some((problem) => problem.file === file)),
  )
  // Without the code of a page, its parameters and actions are not known, so sound links to it would be reported.
  if (syntaxErrors.length === 0)
    problems.push(...checkReferences([...templates.values()], project), ...checkCode(project))
  // An app that has moved only some of its templates to our views does not fail for the others.
  const ours = listFiles(own.views)
  const hosted = listFiles(hosts)
  const isHosted = ({ file }: Problem) => hosted.has(file) && !ours.has(file)
  return {
    problems: problems
      .map((each) => (isHosted(each) ? { ...each, isWarning: true } : each))
      .filter((each) => !isSilenced(each)),
    files: listFiles(app.views),
  }
}

/** Finds the problems of templates that our views do not render. It reads none of the project's scripts for mistakes. */
export function checkHosts(
  views: readonly HostViews[],
  runTsc: RunTsc | undefined,
  known: Omit<AppDescription, 'views'> = NO_APP,
): Findings {
  const app = { ...known, views }
  const problems: Problem[] = []
  const templates = readTemplates(app, problems)
  const project = createProject({ app, entry: '', templates, code: [] })
  const types = runTsc ? checkTypes(project, runTsc) : { problems: [] }
  problems.push(
    ...types.problems,
    ...checkMarkup([...templates.values()], project, types),
    ...checkReferences([...templates.values()], project),
  )
  const files = listFiles(views)
  return { problems: problems.filter((problem) => files.has(problem.file) && !isSilenced(problem)), files }
}

const listFiles = (views: AppDescription['views']) => new Set(views.flatMap(({ files }) => files))
