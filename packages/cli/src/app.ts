import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, relative, resolve } from 'node:path'
import type { FastifyInstance, FastifyPluginAsync, FastifyServerOptions } from 'fastify'
import { createJiti } from 'jiti'
import { withDeadline } from './deadline.ts'
import { loadEnv } from './env.ts'
import { Mistake, messageOf } from './mistake.ts'

export interface LoadedApp {
  readonly fastify: FastifyInstance
  /** The root, and each plugin that has a context of its own. */
  readonly contexts: readonly FastifyInstance[]
}

/** A path as it is shown: from the working directory, with forward slashes. */
export function shown(file: string): string {
  return relative('.', file).replaceAll('\\', '/')
}

export function findEntry(given: string | undefined): string {
  const entry = (given ? [given] : ['app.ts', 'app.js', 'app.mjs']).find(existsSync)
  if (entry !== undefined) return resolve(entry)
  throw new Mistake(
    given ? `There is no file ${given}.` : 'There is no app.ts in this folder. Name the app with --app.',
  )
}

/** Starts an app without listening. As for fastify-cli, its default export is a plugin, and `options` are Fastify's. */
export async function startApp(entry: string, overrides: FastifyServerOptions, loadMs?: number): Promise<LoadedApp> {
  loadEnv()
  const loading = loaderOf(entry).import<{ default?: FastifyPluginAsync; options?: object }>(entry)
  const { default: plugin, options } = await (loadMs
    ? withDeadline(loading, loadMs, `Loading ${shown(entry)}`)
    : loading)
  if (typeof plugin !== 'function') {
    throw new Mistake(
      `The default export of ${shown(entry)} must be a plugin: export default async function (app) { … }`,
    )
  }

  const fastify: FastifyInstance = fastifyOf(entry)({ ...options, ...overrides })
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
      return result.catch((error) => Promise.reject(error || new Error(messageOf(error))))
    },
  })
}

/** Loads what every start needs, and none of the app. */
export function warmUp(entry: string): void {
  try {
    fastifyOf(entry)
    loaderOf(entry).transform({ source: 'export default (a: 1) => a', ts: true })
  } catch {
    // The start will meet the same fault, and report it.
  }
}

function loaderOf(entry: string) {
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
function fastifyOf(entry: string): (options: object) => FastifyInstance {
  const require = createRequire(entry)
  try {
    require.resolve('fastify')
  } catch {
    throw new Mistake('The app has no Fastify. Run "npm install".')
  }
  return require('fastify')
}
