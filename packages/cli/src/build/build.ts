import { copyFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { isWithin } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'
import { findEntry } from '@pagewright/launcher'
import { formatProblems, formatTotal } from '../output/problems.ts'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import { listPluginVersions } from '../runtime/versions.ts'
import { readContents } from './contents.ts'
import { listCopies } from './copies.ts'
import { checkDist, type NewDist, removeAbandonedBuilds, withNewDist } from './dist-folder.ts'
import { findEntries } from './entries.ts'
import type { Layout } from './layout.ts'
import { readPackageJson } from './packages/installed.ts'
import { compileScripts } from './scripts.ts'
import { writeTemplates } from './templates.ts'
import { writeTexts } from './texts.ts'
import { loadViteBuild } from './vite.ts'

export interface BuildOptions {
  readonly app: string | undefined
  readonly server: string | undefined
  readonly include: readonly string[]
  readonly exclude: readonly string[]
}

export async function build(options: BuildOptions): Promise<number> {
  const app = findEntry(options.app)
  removeAbandonedBuilds()
  checkDist()
  const contents = await readContents(app)
  const entries = findEntries(app, options.server, [...options.include, ...contents.autoloaded])
  for (const problem of formatProblems(contents.problems)) console.error(`${problem}\n`)
  const errors = contents.problems.filter(({ isWarning }) => !isWarning)
  if (errors.length > 0) {
    console.error(`${formatTotal(errors.length, 'problem')}. Nothing was built.`)
    return 1
  }

  const vite = await loadViteBuild(contents)
  // Vite's folder holds an earlier build of its own.
  const excluded = [options.exclude, vite?.outDir ?? []].flat().map((path) => resolve(path))
  const copies = listCopies(contents, entries.included, excluded)
  const others = [copies.files, copies.dirs, vite?.outDir ?? []].flat()
  const isExcluded = (path: string) => [resolve('dist'), ...excluded].some((each) => isWithin(each, path))
  const { layout, scripts, code, readFiles, warnings } = await compileScripts(
    entries,
    contents.code,
    others,
    isExcluded,
  )

  await withNewDist(async (dist) => {
    for (const { path, code, map } of scripts) {
      dist.write(path, code)
      if (map !== undefined) dist.write(`${path}.map`, map)
    }
    for (const file of [...copies.files, ...readFiles]) copyFileSync(file, dist.prepare(layout.place(file)))
    for (const dir of copies.dirs) dist.keepFolder(layout.place(dir))

    const manifest: Manifest = {
      root: layout.place(process.cwd()) || '.',
      plugins: listPluginVersions(entries.app),
      records: contents.records,
      templates: writeTemplates(contents.templates, layout, dist),
      texts: writeTexts(contents.templateFiles, copies.includable, layout, dist),
      code,
      vite: await vite?.run(layout, dist),
    }
    dist.write(join(BUILD_FOLDER, FILES.manifest), JSON.stringify(manifest))
    writePackageJson(readFiles, layout, dist)
    // This code runs from dist/, which has no subfolders.
    copyFileSync(join(import.meta.dirname, FILES.runtime), dist.prepare(join(BUILD_FOLDER, FILES.runtime)))
  })

  for (const warning of [...warnings, ...(vite?.warnings ?? [])]) console.error(`warning: ${warning}`)
  if (copies.publicDirs.length > 0)
    console.log(`Copied the public files of ${copies.publicDirs.map(formatPath).join(', ')}.`)
  if (readFiles.length > 0)
    console.log(
      `Copied ${formatTotal(readFiles.length, 'file')} that the code reads, such as ${formatPath(readFiles[0] as string)}.`,
    )
  const counts = [formatTotal(contents.pageCount, 'page'), formatTotal(contents.templates.length, 'template')]
  console.log(`Built ${counts.join(' and ').toLowerCase()}. Start the app with: node dist/server.js`)
  return 0
}

/** Every script of the build is an ES module, also beside a package.json that is copied because the code reads it. */
function writePackageJson(readFiles: readonly string[], layout: Layout, dist: NewDist): void {
  const { name, version } = readPackageJson()
  dist.write('package.json', JSON.stringify({ name, version, type: 'module' }))
  for (const file of readFiles.filter((each) => basename(each) === 'package.json'))
    dist.write(layout.place(file), JSON.stringify({ ...readPackageJson(dirname(file)), type: 'module' }))
}
