import { dirname, resolve } from 'node:path'
import { createScriptCache, lazy, require } from '@pagewright/core'
import type { Jiti } from 'jiti'
import { ModuleGraph } from './module-graph.ts'

const loadJiti = lazy((): typeof import('jiti') => require('jiti'))

/** A file to resolve from, for loaders that are only given whole paths. It does not have to exist. */
export const getAppFile = () => resolve('package.json')

const getCache = lazy(() => {
  const { version } = require('jiti/package.json')
  return createScriptCache(loadJiti().createJiti(getAppFile(), { fsCache: false }), version)
})

function createTransformingJiti(parent: string, tsconfigPaths: boolean): Jiti {
  return loadJiti().createJiti(parent, { tryNative: false, interopDefault: false, tsconfigPaths, ...getCache() })
}

/** Returns a jiti, and the graph of imports as it resolves them. */
export function createJitiWithGraph(): { jiti: Jiti; graph: ModuleGraph } {
  const jiti = createTransformingJiti(getAppFile(), false)
  const withPaths = new Map<string, Jiti>()
  const graph = new ModuleGraph(jiti, (file) => {
    const found = withPaths.get(dirname(file)) ?? createTransformingJiti(file, true)
    withPaths.set(dirname(file), found)
    return found
  })
  return { jiti, graph }
}

/** Makes a CommonJS module's `exports` its default export too, as Node does. Code that jiti has transformed does not. */
export function withDefaultExport(exports: unknown): object {
  return new Proxy(Object(exports), { get: (target, name) => (name === 'default' ? exports : target[name]) })
}
