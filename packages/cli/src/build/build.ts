import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { findEntry } from '../app/entry.ts'
import { formatProblems, formatTotal } from '../check/problem.ts'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import { listPluginVersions } from '../runtime/versions.ts'
import { readContents } from './contents.ts'
import { listCopies } from './copies.ts'
import { checkDist, withNewDist } from './dist-folder.ts'
import { findEntries } from './entries.ts'
import { compileScripts } from './scripts.ts'
import { writeTemplates } from './templates.ts'
import { loadViteBuild } from './vite.ts'

export interface BuildOptions {
  readonly app: string | undefined
  readonly server: string | undefined
  readonly include: readonly string[]
}

export async function build(options: BuildOptions): Promise<number> {
  const entries = findEntries(findEntry(options.app), options.server, options.include)
  checkDist()
  const contents = await readContents(entries.app)
  for (const problem of formatProblems(contents.problems)) console.error(`${problem}\n`)
  const errors = contents.problems.filter(({ isWarning }) => !isWarning)
  if (errors.length > 0) {
    console.error(`${formatTotal(errors.length, 'problem')}. Nothing was built.`)
    return 1
  }

  const vite = await loadViteBuild(contents)
  const copies = listCopies(contents, entries.included, vite?.outDir)
  const others = [copies.files, copies.dirs, vite?.outDir ?? []].flat()
  const { layout, scripts, warnings } = await compileScripts(entries, contents.code, others)

  await withNewDist(async (dist) => {
    for (const { path, code, map } of scripts) {
      dist.write(path, code)
      if (map !== undefined) dist.write(`${path}.map`, map)
    }
    for (const file of copies.files) copyFileSync(file, dist.prepare(layout.place(file)))
    for (const dir of copies.dirs) dist.keepFolder(layout.place(dir))

    const manifest: Manifest = {
      root: layout.place(process.cwd()) || '.',
      plugins: listPluginVersions(entries.app),
      records: contents.records,
      templates: writeTemplates(contents.templates, layout, dist),
      vite: await vite?.run(layout, dist),
    }
    dist.write(join(BUILD_FOLDER, FILES.manifest), JSON.stringify(manifest))
    dist.write('package.json', '{ "type": "module" }\n')
    // This code runs from dist/, which has no subfolders.
    copyFileSync(join(import.meta.dirname, FILES.runtime), dist.prepare(join(BUILD_FOLDER, FILES.runtime)))
  })

  for (const warning of warnings) console.error(`warning: ${warning}`)
  const counts = [formatTotal(contents.pageCount, 'page'), formatTotal(contents.templates.length, 'template')]
  console.log(`Built ${counts.join(' and ').toLowerCase()}. Start the app with: node dist/server.js`)
  return 0
}
