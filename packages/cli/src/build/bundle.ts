import { resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { describeError, UsageError } from '@pagewright/core/tools'
import { type InputOptions, type OutputOptions, rolldown } from 'rolldown'

/** A module of the build. */
export interface Script {
  /** Inside dist/. */
  readonly path: string
  readonly code: string
  readonly map?: string | undefined
  readonly source?: string | undefined
  /** The paths of the build's modules that it imports, and the names of packages. */
  readonly imports: readonly string[]
  readonly hasDefaultExport?: boolean
}

/** A build may run on an older Node than the one that made it. */
const OLDEST_NODE = 'node20.19'

/** The conditions of `imports` and `exports` that Node follows, with those of its `--conditions` flag. */
function listConditions(): string[] {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ')
  const own = Array.from(flags.matchAll(/(?:^|\s)(?:--conditions[=\s]|-C)\s*"?([^\s"]+)/g), ([, name = '']) => name)
  return ['node', 'node-addons', 'module-sync', ...own]
}

/** Runs Rolldown so that it changes as little as it can, and writes nothing. */
export async function bundle(input: InputOptions, output: OutputOptions): Promise<Script[]> {
  const build = await rolldown({
    ...input,
    platform: 'node',
    resolve: { conditionNames: listConditions(), mainFields: ['main'] },
    transform: { ...input.transform, target: OLDEST_NODE },
    // A package.json with `sideEffects: false` speaks to bundlers for browsers, and must not drop a file of the server.
    treeshake: { moduleSideEffects: () => true },
    optimization: { inlineConst: false },
    makeAbsoluteExternalsRelative: false,
    onLog(level, log, report) {
      // A package that is not installed stays an import, which the app may guard. The rest is advice for bundles.
      if (log.code === 'UNRESOLVED_IMPORT' && log.exporter?.startsWith('.')) report('error', log)
      else if (level === 'warn' && log.code === 'IMPORT_IS_UNDEFINED') report(level, log)
    },
  })
  try {
    const { output: files } = await build.generate({
      format: 'esm',
      ...output,
      dir: resolve('dist'),
      // Rolldown renames a class or a function whose name is taken, and errors and `app.pages.list()` show names.
      keepNames: true,
      sourcemap: true,
      sanitizeFileName: false,
      minify: false,
    })
    return files
      .filter((file) => file.type === 'chunk')
      .map((chunk) => ({
        path: chunk.fileName,
        code: chunk.code,
        map: chunk.map?.toString(),
        source: chunk.facadeModuleId ?? undefined,
        imports: [...chunk.imports, ...chunk.dynamicImports],
        hasDefaultExport: chunk.exports.includes('default'),
      }))
  } catch (error) {
    // An error of one of our plugins is complete without what Rolldown wraps around it.
    const own = (error as { errors?: unknown[] }).errors?.find((each) => each instanceof UsageError)
    throw own ?? new UsageError(stripVTControlCharacters(describeError(error)).trimEnd())
  } finally {
    await build.close()
  }
}
