import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import type { FastifyInstance, FastifyPluginAsync, FastifyServerOptions } from 'fastify'
import { createJiti } from 'jiti'
import { describeError, UsageError } from '../errors.ts'
import { formatPath } from '../output/path.ts'
import { withDeadline } from './deadline.ts'
import { loadEnv } from './env.ts'

export interface LoadedApp {
  readonly fastify: FastifyInstance
  /** The root, and each plugin that has a context of its own. */
  readonly contexts: readonly FastifyInstance[]
}

/** Starts an app without listening. As for fastify-cli, its default export is a plugin, and `options` are Fastify's. */
export async function startApp(entry: string, overrides: FastifyServerOptions, loadMs?: number): Promise<LoadedApp> {
  loadEnv()
  const loading = createLoader(entry).import<{ default?: FastifyPluginAsync; options?: object }>(entry)
  const { default: plugin, options } = await (loadMs
    ? withDeadline(loading, loadMs, `Loading ${formatPath(entry)}`)
    : loading)
  if (typeof plugin !== 'function') {
    throw new UsageError(
      `The default export of ${formatPath(entry)} must be a plugin: export default async function (app) { … }`,
    )
  }

  const fastify: FastifyInstance = loadFastify(entry)({ ...options, ...overrides })
  const contexts = [fastify]
  fastify.addHook('onRegister', (context) => void contexts.push(context))
  await fastify.register(reportFalsyErrors(plugin)).ready()
  return { fastify, contexts }
}

/** Fastify takes a plugin that rejects with `undefined` for one that has loaded. A proxy keeps its name and metadata. */
function reportFalsyErrors(plugin: FastifyPluginAsync): FastifyPluginAsync {
  return new Proxy(plugin, {
    apply(target, self, args) {
      const result = Reflect.apply(target, self, args)
      if (!(result instanceof Promise)) return result
      return result.catch((error) => Promise.reject(error || new Error(describeError(error))))
    },
  })
}

/** Loads what every start needs, and none of the app. */
export function warmUp(entry: string): void {
  try {
    loadFastify(entry)
    createLoader(entry).transform({ source: 'export default (a: 1) => a', ts: true })
  } catch {
    // The start will meet the same fault, and report it.
  }
}

function createLoader(entry: string) {
  const fsCache = existsSync('node_modules') && resolve('node_modules/.cache/pagewright')
  const options = { tryNative: Boolean(Reflect.get(process.features, 'typescript')), fsCache }
  try {
    // A path, since with `true` jiti would look for a tsconfig.json again for each file, even in packages.
    return createJiti(entry, { ...options, tsconfigPaths: dirname(entry) })
  } catch {
    // An app that has no aliases runs without a readable tsconfig.json, and `check` reports it.
    return createJiti(entry, options)
  }
}

/** The app's own Fastify, which is the one that its plugins were installed for. */
function loadFastify(entry: string): (options: object) => FastifyInstance {
  const require = createRequire(entry)
  try {
    require.resolve('fastify')
  } catch {
    throw new UsageError('The app has no Fastify. Run "npm install".')
  }
  return require('fastify')
}
