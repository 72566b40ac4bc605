// Compiles the app's scripts with Rolldown. Each stays a module of its own, so they load in the order of the source.
import { isAbsolute, resolve } from 'node:path'
import { isWithin } from '@pagewright/core'
import type { Plugin, PreRenderedChunk } from 'rolldown'
import { UsageError } from '../errors.ts'
import { isInPackage } from '../files/sources.ts'
import { formatPath } from '../output/path.ts'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import { bundle, type Script } from './bundle.ts'
import type { Entries } from './entries.ts'
import { type FileReference, followFileReferences } from './file-references.ts'
import { Layout, toImportPath } from './layout.ts'
import { leavePackages } from './packages.ts'
import { mergePageCode } from './page-code.ts'
import { createDefaultServer, createLauncher } from './servers.ts'

export interface CompiledScripts {
  readonly layout: Layout
  readonly scripts: readonly Script[]
  readonly code: Manifest['code']
  readonly warnings: ReadonlySet<string>
}

const SERVER = 'server.js'

/** `others` are the build's other files, because the layout depends on all of them. */
export async function compileScripts(
  entries: Entries,
  pageCode: readonly string[],
  others: readonly string[],
): Promise<CompiledScripts> {
  const server = entries.server ?? resolve('server.pagewright.js')
  const started = new Set([server, entries.app, ...entries.scripts])
  const warnings = new Set<string>()
  const references: FileReference[] = []
  let layout = new Layout(others)

  const plugin: Plugin = {
    name: 'pagewright',
    resolveId: (id) => (id === server ? id : null),
    load: (id) => (id === server && entries.server === undefined ? createDefaultServer(entries.app) : null),
    buildEnd() {
      layout = new Layout([...others, ...[...this.getModuleIds()].filter((id) => isAbsolute(id))])
    },
  }

  function nameFile({ facadeModuleId: id }: PreRenderedChunk): string {
    if (id === server && entries.server === undefined) return SERVER
    if (!id || !isAbsolute(id)) return `${BUILD_FOLDER}/helpers.js`
    return layout.place(id).replace(/\.[cm]?[jt]sx?$|$/, '.js')
  }

  const scripts = await bundle(
    {
      input: [...new Set([...started, ...pageCode])],
      plugins: [plugin, leavePackages(warnings), followFileReferences(started, references)],
      // jiti has these in every file, and CommonJS too.
      transform: { define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' } },
    },
    {
      preserveModules: true,
      entryFileNames: nameFile,
      banner: ({ fileName, facadeModuleId }) =>
        started.has(facadeModuleId ?? '') ? formatImport(fileName, `${BUILD_FOLDER}/${FILES.runtime}`) : '',
    },
  )

  const serverPath = scripts.find(({ source }) => source === server)?.path ?? SERVER
  const hasServer = scripts.some(({ path }) => path === SERVER)
  if (hasServer && serverPath !== SERVER)
    throw new UsageError('dist/server.js starts the app, but another file of the app has that name too. Rename it.')
  const start = hasServer ? [] : [{ path: SERVER, code: createLauncher(toImportPath(SERVER, serverPath)), imports: [] }]
  for (const { from, file } of references) {
    if (!isInPackage(file) && !others.some((path) => isWithin(file, path)) && file !== resolve('package.json'))
      warnings.add(
        `${formatPath(from)} names ${formatPath(file)}, which is not in the build. Add it with --include, unless it is data.`,
      )
  }
  const { merged, paths } = await mergePageCode(scripts, pageCode, new Set())
  return { layout, warnings, code: paths, scripts: [...scripts, ...merged, ...start] }
}

function formatImport(from: string, to: string): string {
  return `import ${JSON.stringify(toImportPath(from, to))};`
}
