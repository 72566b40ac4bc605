// Compiles the app's scripts with Rolldown. Each stays a module of its own, so they load in the order of the source.
import { realpathSync } from 'node:fs'
import { isAbsolute, resolve } from 'node:path'
import { UsageError } from '@pagewright/core/tools'
import type { Plugin, PreRenderedChunk, RenderedChunk } from 'rolldown'
import { BUILD_FOLDER, FILES, type Manifest } from '../runtime/manifest.ts'
import { bundle, type Script } from './bundle.ts'
import { compileCommonJs } from './commonjs.ts'
import type { Entries } from './entries.ts'
import { Layout, toImportPath } from './layout.ts'
import { leavePackages } from './packages/packages.ts'
import { isProxy } from './packages/proxies.ts'
import { mergePageCode } from './page-code.ts'
import { nameModule } from './references/names.ts'
import { chooseReadFiles } from './references/read-files.ts'
import { References } from './references/references.ts'
import { createDefaultServer, createLauncher } from './servers.ts'
import { checkSyntax } from './syntax.ts'

export interface CompiledScripts {
  readonly layout: Layout
  readonly scripts: readonly Script[]
  readonly code: Manifest['code']
  /** The files that the scripts read, which the build has to copy too. */
  readonly readFiles: readonly string[]
  readonly warnings: ReadonlySet<string>
}

const SERVER = 'server.js'

/** `others` are the build's other files, because the layout depends on all of them. */
export async function compileScripts(
  entries: Entries,
  pageCode: readonly string[],
  others: readonly string[],
  isExcluded: (path: string) => boolean,
): Promise<CompiledScripts> {
  const server = entries.server ? realpathSync(entries.server) : resolve('server.pagewright.js')
  const isDefaultServer = (id: string | null) => id === server && entries.server === undefined
  const started = new Set([server, ...[entries.app, ...entries.scripts].map((file) => realpathSync(file))])
  const inputs = [...new Set([...started, ...pageCode.map((file) => realpathSync(file))])]
  const warnings = new Set<string>()
  const isGenerated = (id: string) => isDefaultServer(id) || isProxy(id)
  const references = new References({ inputs, started, included: entries.scripts, warnings, isExcluded, isGenerated })
  let layout = new Layout(others)

  const plugin: Plugin = {
    name: 'pagewright',
    resolveId: (id) => (id === server ? id : null),
    load: (id) => (isDefaultServer(id) ? createDefaultServer(entries.app) : null),
    buildEnd() {
      const modules = [...this.getModuleIds()].filter((id) => isAbsolute(id))
      layout = new Layout([...others, ...entries.scripts, ...modules, ...references.requiredJson, ...references.copies])
    },
  }

  function nameFile({ facadeModuleId: id }: PreRenderedChunk): string {
    if (isDefaultServer(id)) return SERVER
    return id && isAbsolute(id) ? layout.place(nameModule(id)) : `${BUILD_FOLDER}/helpers.js`
  }

  const modules = await bundle(
    {
      input: inputs,
      plugins: [plugin, references.createPlugin(), leavePackages(warnings)],
      // jiti has these in every file.
      transform: { define: { __dirname: 'import.meta.dirname', __filename: 'import.meta.filename' } },
    },
    { preserveModules: true, entryFileNames: nameFile, banner: (chunk) => createBanner(chunk, started) },
  )
  const commonJs = await compileCommonJs(references, layout)
  for (const script of [...modules, ...commonJs]) checkSyntax(script)

  const readFiles = chooseReadFiles(references.files, {
    given: new Set([...others, ...entries.scripts, ...references.copies]),
    scripts: new Set(modules.flatMap(({ source }) => source ?? [])),
    warnings,
    isExcluded,
    canHold: (file) => layout.canHold(file),
  })
  const { scripts, code } = await mergePageCode(modules, pageCode, new Set([...references.loaded, ...started]))
  const added = [...commonJs, ...createLinks(entries.scripts, modules, layout), ...createStart(server, modules)]
  return {
    layout,
    warnings,
    code,
    readFiles: [...readFiles, ...references.copies],
    scripts: [...scripts, ...added],
  }
}

/** Loads the runtime before any module of the app. Node's own `import.meta.main` is missing on Node 20, and false behind a launcher. */
function createBanner({ fileName, facadeModuleId: id, modules }: RenderedChunk, started: ReadonlySet<string>): string {
  const runtime = JSON.stringify(toImportPath(fileName, `${BUILD_FOLDER}/${FILES.runtime}`))
  if (/\bimport\.meta\.main\b|\bmain\b[^=\n]*=\s*import\.meta\b/.test(modules[id ?? '']?.code ?? ''))
    return `import { isMain as __pagewrightIsMain } from ${runtime}; import.meta.main ||= __pagewrightIsMain(import.meta.filename);`
  return started.has(id ?? '') ? `import ${runtime};` : ''
}

/** Returns dist/server.js if the app's server is elsewhere in the build. */
function createStart(server: string, modules: readonly Script[]): Script[] {
  const path = modules.find(({ source }) => source === server)?.path ?? SERVER
  if (path === SERVER) return []
  if (modules.some((each) => each.path === SERVER))
    throw new UsageError('dist/server.js starts the app, but another file of the app has that name too. Rename it.')
  return [{ path: SERVER, code: createLauncher(toImportPath(SERVER, path)), imports: [] }]
}

/** A script is built where it really is. An included link to it becomes a module with the same exports. */
function createLinks(included: readonly string[], modules: readonly Script[], layout: Layout): Script[] {
  return included.flatMap((file) => {
    const real = realpathSync(file)
    const target = real === file ? undefined : modules.find(({ source }) => source === real)
    if (target === undefined) return []
    const path = layout.place(nameModule(file))
    const from = JSON.stringify(toImportPath(path, target.path))
    const code = `export * from ${from}\n${target.hasDefaultExport ? `export { default } from ${from}\n` : ''}`
    return { path, code, imports: [] }
  })
}
