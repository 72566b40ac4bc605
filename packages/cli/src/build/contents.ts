// Starts the app to learn what its build needs.

import { resolve } from 'node:path'
import { type Problem, readAndCompile, readTemplates, type Template } from '@pagewright/analysis'
import { announceCommand, isWithin } from '@pagewright/core'
import { type AppInspection, isInPackage, listFiles, listPageCode } from '@pagewright/core/tools'
import { inspectApp, listAutoloadFolders, listStaticFolders, withApp } from '@pagewright/launcher'
import { readText } from '@pagewright/templates'
import { PortablePaths } from '../runtime/portable-paths.ts'

type Views = AppInspection['views'][number]

export type CompiledTemplate = ReturnType<Views['generateCode']> & { file: string; text: string }

export interface Contents {
  readonly inspection: AppInspection
  readonly pageCount: number
  /** Code-behinds and guards, in the order in which they load. */
  readonly code: readonly string[]
  readonly templates: readonly CompiledTemplate[]
  /** The files of the templates, those of other engines too. */
  readonly templateFiles: readonly string[]
  readonly staticRoots: readonly string[]
  /** The folders of `@fastify/autoload`. */
  readonly autoloaded: readonly string[]
  /** The templates in the folders of views, as `check` reads them. */
  readonly parsed: readonly Template[]
  readonly records: Record<string, string>
  readonly problems: readonly Problem[]
}

export async function readContents(entry: string): Promise<Contents> {
  const paths = new PortablePaths(process.cwd())
  const records: Record<string, string> = {}
  const loaded: string[] = []
  announceCommand({
    record(key, value) {
      if (key[0] === 'code') loaded.push(value as string)
      else records[paths.stringify(key)] = paths.stringify(value)
    },
  })
  const { inspection, folders, autoloaded } = await withApp(
    entry,
    async (app) => ({
      inspection: inspectApp(app),
      folders: await listStaticFolders(app),
      autoloaded: await listAutoloadFolders(app),
    }),
    'production',
  )

  const problems: Problem[] = []
  const parsed = readTemplates(inspection, problems)
  const files = findTemplates(inspection, parsed, problems)
  const templates = [...files].flatMap(([file, views]) =>
    views.isEjs(file) ? { file, text: readText(file), ...views.generateCode(file) } : [],
  )
  return {
    inspection,
    pageCount: inspection.sites.reduce((sum, site) => sum + site.list().length, 0),
    code: [...new Set([...loaded, ...listPageCode(inspection)])].filter((file) => !isInPackage(file)),
    templates,
    templateFiles: [...files.keys()],
    staticRoots: folders.map(({ root }) => root),
    autoloaded: autoloaded.filter((dir) => !isInPackage(dir)),
    parsed: [...parsed.values()],
    records,
    problems,
  }
}

/** Returns the templates that compile, each with the registration that compiles it. */
function findTemplates(
  inspection: AppInspection,
  own: ReadonlyMap<string, Template>,
  problems: Problem[],
): Map<string, Views> {
  const found = new Map<string, Views>()
  const seen = new Set<string>()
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
  for (const views of inspection.views)
    for (const template of own.values())
      if (template.views === views) for (const { file } of template.links) add(file, views, false)
  // Nothing tells which folders a `createRenderer()` will read, or whether a template there is still in use.
  const [views] = inspection.views
  for (const file of views ? listFiles(process.cwd()) : [])
    if (views && file.endsWith('.ejs') && !isWithin(resolve('dist'), file)) add(file, views, true)
  return found
}
