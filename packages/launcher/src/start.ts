import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { announceCommand, createScriptCache } from '@pagewright/core'
import { describeError, formatPath, UsageError } from '@pagewright/core/tools'
import type { FastifyInstance, FastifyPluginAsync, FastifyServerOptions, RouteOptions } from 'fastify'
import { createJiti } from 'jiti'
import { withDeadline } from './deadline.ts'
import { loadEnv } from './env.ts'
import { findVite, VITE_BASE } from './find-vite.ts'

export interface LoadedApp {
  readonly fastify: FastifyInstance
  /** The root, and each plugin that has a context of its own. */
  readonly contexts: readonly FastifyInstance[]
  readonly registrations: readonly Registration[]
  readonly routes: readonly RouteOptions[]
  /** The options that Fastify was created with. */
  readonly options: FastifyServerOptions
}

/** A call of `register()`. */
interface Registration {
  readonly plugin: unknown
  readonly options: unknown
  /** That of the context in which it was called. */
  readonly prefix: string
}

/**
 * Starts an app without listening. As with fastify-cli, the module's default export is a plugin, and its `options`
 * export holds Fastify's server options.
 */
export async function startApp(entry: string, overrides: FastifyServerOptions, loadMs?: number): Promise<LoadedApp> {
  return startPlugin(entry, (await importApp(entry, loadMs)).module, overrides)
}

export async function importApp(entry: string, loadMs?: number): Promise<{ module: unknown }> {
  loadEnv()
  if (findVite() !== undefined) announceCommand({ viteBase: VITE_BASE })
  const loading = createLoader(entry).import(entry)
  return { module: await (loadMs ? withDeadline(loading, loadMs, `Loading ${formatPath(entry)}`) : loading) }
}

export async function startPlugin(entry: string, module: unknown, overrides: FastifyServerOptions): Promise<LoadedApp> {
  const { default: plugin, options }: { default?: FastifyPluginAsync; options?: object } = Object(module)
  if (typeof plugin !== 'function') {
    throw new UsageError(
      `The default export of ${formatPath(entry)} must be a plugin: export default async function (app) { … }`,
    )
  }

  const app = watchFastify(loadFastify(entry)({ ...options, ...overrides }), options ?? {})
  await app.fastify.register(reportFalsyErrors(plugin)).ready()
  return app
}

/** Records what is added to a new instance from now on. */
export function watchFastify(fastify: FastifyInstance, options: object): LoadedApp {
  const contexts = [fastify]
  fastify.addHook('onRegister', (context) => void contexts.push(context))
  const routes: RouteOptions[] = []
  fastify.addHook('onRoute', (route) => void routes.push({ ...route }))
  const registrations = recordRegistrations(fastify)
  return { fastify, contexts, registrations, routes, options }
}

/** No hook gets the options of a plugin that has no context of its own. Every context inherits this `register`. */
function recordRegistrations(fastify: FastifyInstance): Registration[] {
  const registrations: Registration[] = []
  fastify.register = new Proxy(fastify.register, {
    apply(register, context: FastifyInstance, args) {
      registrations.push({ plugin: args[0], options: args[1], prefix: context?.prefix ?? '' })
      return Reflect.apply(register, context, args)
    },
  })
  return registrations
}

/**
 * Fastify treats a plugin that rejects with `undefined` as loaded, so this turns a falsy rejection into an Error. A
 * proxy is used because it keeps the plugin's name and metadata.
 */
function reportFalsyErrors(plugin: FastifyPluginAsync): FastifyPluginAsync {
  return new Proxy(plugin, {
    apply(target, self, args) {
      const result = Reflect.apply(target, self, args)
      if (!(result instanceof Promise)) return result
      return result.catch((error) => Promise.reject(error || new Error(describeError(error))))
    },
  })
}

/** Preloads Fastify and the TypeScript transformer, but none of the app's own code. */
export function warmUp(entry: string): void {
  try {
    loadFastify(entry)
    createLoader(entry).transform({ source: 'export default (a: 1) => a', ts: true })
  } catch {
    // Starting the app will hit the same error, and report it.
  }
}

function createLoader(entry: string) {
  const { version } = createRequire(import.meta.url)('jiti/package.json')
  const cache = createScriptCache(createJiti(entry, { fsCache: false }), version)
  const options = { tryNative: Boolean(Reflect.get(process.features, 'typescript')), ...cache }
  try {
    // Pass a path: with `true`, jiti searches for a tsconfig.json again for every file, even inside packages.
    return createJiti(entry, { ...options, tsconfigPaths: dirname(entry) })
  } catch {
    // The tsconfig.json cannot be read. An app without path aliases runs anyway, and `check` reports the problem.
    return createJiti(entry, options)
  }
}

/** Loads the app's own copy of Fastify, which is the version that its plugins were installed for. */
function loadFastify(entry: string): (options: object) => FastifyInstance {
  const require = createRequire(entry)
  try {
    require.resolve('fastify')
  } catch {
    throw new UsageError('The app has no Fastify. Run "npm install".')
  }
  return require('fastify')
}
