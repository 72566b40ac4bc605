// Starts the app to learn what its build needs.
import { resolve } from 'node:path'
import { announceBuildRecorder, isWithin } from '@pagewright/core'
import { type AppInspection, inspectApp, listPageCode } from '../app/inspect.ts'
import { listStaticFolders } from '../app/static-folders.ts'
import { withApp } from '../app/with-app.ts'
import type { Problem } from '../check/problem.ts'
import { readAndCompile, readTemplates } from '../check/templates.ts'
import { isInPackage, listFiles } from '../files/sources.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'

type Views = AppInspection['views'][number]

export type CompiledTemplate = ReturnType<Views['generateCode']> & { file: string; text: string }

export interface Contents {
  readonly inspection: AppInspection
  readonly pageCount: number
  /** Code-behinds and guards. */
  readonly code: readonly string[]
  readonly templates: readonly CompiledTemplate[]
  /** The files of the templates, those of other engines too. */
  readonly templateFiles: readonly string[]
  readonly staticRoots: readonly string[]
  readonly records: Record<string, string>
  readonly problems: readonly Problem[]
}

export async function readContents(entry: string): Promise<Contents> {
  const paths = new PortablePaths(process.cwd())
  const records: Record<string, string> = {}
  announceBuildRecorder((key, value) => {
    records[paths.stringify(key)] = paths.stringify(value)
  })
  const { inspection, folders } = await withApp(
    entry,
    async (app) => ({ inspection: inspectApp(app), folders: await listStaticFolders(app) }),
    'production',
  )

  const problems: Problem[] = []
  const files = findTemplates(inspection, problems)
  const templates = [...files].flatMap(([file, views]) =>
    views.isEjs(file) ? { file, text: views.read(file), ...views.generateCode(file) } : [],
  )
  return {
    inspection,
    pageCount: inspection.sites.reduce((sum, site) => sum + site.list().length, 0),
    code: [...new Set(listPageCode(inspection))].filter((file) => !isInPackage(file)),
    templates,
    templateFiles: [...files.keys()],
    staticRoots: folders.map(({ root }) => root),
    records,
    problems,
  }
}

/** Returns the templates that compile, each with the registration that compiles it. */
function findTemplates(inspection: AppInspection, problems: Problem[]): Map<string, Views> {
  const found = new Map<string, Views>()
  const seen = new Set<string>()
  const own = readTemplates(inspection, problems)
  const broken = new Set(problems.map(({ file }) => file))
  for (const views of inspection.views)
    for (const file of views.files) {
      if (!seen.has(file) && !broken.has(file) && !isInPackage(file)) found.set(file, views)
      seen.add(file)
    }

  function add(file: string, views: Views, isWarning: boolean): void {
    if (seen.has(file) || isInPackage(file)) return
    seen.add(file)
    const mistakes: Problem[] = []
    if (readAndCompile(views, file, mistakes) !== undefined) found.set(file, views)
    problems.push(...mistakes.map((problem) => ({ ...problem, isWarning })))
  }

  // An include may name a file of any kind, such as an SVG image.
  for (const { links, views } of own.values()) for (const { file } of links) add(file, views, false)
  // Nothing tells which folders a `createRenderer()` will read, or whether a template there is still in use.
  const [views] = inspection.views
  for (const file of views ? listFiles(process.cwd()) : [])
    if (views && file.endsWith('.ejs') && !isWithin(resolve('dist'), file)) add(file, views, true)
  return found
}
