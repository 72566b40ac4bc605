import { readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { createProblem, listAssetNames, type Template } from '@pagewright/analysis'
import { isWithin } from '@pagewright/core'
import { describeError, formatPath, UsageError } from '@pagewright/core/tools'
import { importVite } from '@pagewright/launcher'
import type { Plugin } from 'vite'
import { formatProblems } from '../output/problems.ts'
import type { Manifest } from '../runtime/manifest.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'
import type { Contents } from './contents.ts'
import type { NewDist } from './dist-folder.ts'
import type { Layout } from './layout.ts'

export interface ViteBuild {
  /** The folder that the config names. */
  readonly outDir: string
  readonly warnings: readonly string[]
  run(layout: Layout, dist: NewDist): Promise<Manifest['vite']>
}

/** Returns `undefined` if the app does not use Vite. */
export async function loadViteBuild({ staticRoots, inspection, parsed }: Contents): Promise<ViteBuild | undefined> {
  const vite = await importVite()
  if (vite === undefined) return undefined
  let hasOutDir = false
  const plugin: Plugin = {
    name: 'pagewright:out-dir',
    enforce: 'post',
    config({ build }) {
      hasOutDir = build?.outDir !== undefined
    },
  }
  const config = await vite.resolveConfig({ plugins: [plugin] }, 'build', 'production', 'production').catch(fail)
  const outDir = resolve(config.root, config.build.outDir)
  const named = [...staticRoots, ...inspection.views.flatMap(({ assets }) => assets.manifestFile ?? [])]
  const isChosen = (hasOutDir && outDir !== resolve('dist')) || named.some((path) => isWithin(outDir, path))
  // An app that has not chosen a folder serves the result with its public files.
  const target = isChosen ? outDir : resolve('public')
  const isServed = staticRoots.some((root) => isWithin(root, target) || isWithin(target, root))
  const isOnCdn = /^(https?:)?\/\//.test(config.base)
  const warning = `Vite builds into ${formatPath(target)}, which @fastify/static does not serve. Add that folder to its root, unless another server sends it.`

  return {
    outDir,
    warnings: isServed || isOnCdn ? [] : [warning],
    async run(layout, dist) {
      const dir = join(dist.dir, layout.place(target))
      const manifest = config.build.manifest || 'pagewright-manifest.json'
      await vite.build({ logLevel: 'warn', build: { outDir: dir, emptyOutDir: false, manifest } }).catch(fail)
      const file = join(dir, manifest === true ? '.vite/manifest.json' : manifest)
      const data = JSON.parse(readFileSync(file, 'utf8'))
      if (!config.build.manifest) rmSync(file)
      checkEntries(parsed, Object.keys(data))
      return { data, dir: new PortablePaths(process.cwd()).write(target) }
    },
  }
}

function checkEntries(templates: readonly Template[], built: readonly string[]): void {
  const problems = templates.flatMap((template) =>
    listAssetNames(template, 'vite')
      .filter(({ name }) => !built.includes(name) && !template.views.customHelpers.includes('vite'))
      .map(({ name, node }) =>
        createProblem(template, node.start, `Vite has no entry "${name}". Add it to the config's input.`),
      ),
  )
  if (problems.length > 0) throw new UsageError(formatProblems(problems).join('\n\n'))
}

function fail(error: unknown): never {
  throw new UsageError(`Vite cannot build the app: ${stripVTControlCharacters(describeError(error))}`)
}
