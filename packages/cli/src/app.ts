import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { relative, resolve } from 'node:path'
import type { FastifyInstance, FastifyPluginAsync, FastifyServerOptions } from 'fastify'
import { createJiti } from 'jiti'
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
export async function startApp(entry: string, overrides: FastifyServerOptions = {}): Promise<LoadedApp> {
  if (existsSync('.env')) process.loadEnvFile()
  const { default: plugin, options } = await loaderOf(entry).import<{ default?: FastifyPluginAsync; options?: object }>(
    entry,
  )
  if (typeof plugin !== 'function') {
    throw new Mistake(
      `The default export of ${shown(entry)} must be a plugin: export default async function (app) { … }`,
    )
  }

  const fastify: FastifyInstance = fastifyOf(entry)({ ...options, ...overrides })
  const contexts = [fastify]
  fastify.addHook('onRegister', (context) => void contexts.push(context))
  await fastify.register(plugin).ready()
  return { fastify, contexts }
}

/** Runs `use` on the app, for a command that only asks it questions. */
export async function withApp<T>(entry: string, use: (app: LoadedApp) => T): Promise<T> {
  // In production a broken template would stop the boot, and hide what else is wrong.
  process.env.NODE_ENV = 'development'
  const app = await startApp(entry, { logger: false, loggerInstance: undefined }).catch((error) => {
    if (error instanceof Mistake) throw error
    throw new Mistake(
      `The app does not start: ${messageOf(error)
        .split('\nRequire stack')[0]
        ?.replace(/\s*\n\s*/g, ' ')}`,
    )
  })
  try {
    return use(app)
  } finally {
    await app.fastify.close()
  }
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
  return createJiti(entry, { tryNative: Boolean(Reflect.get(process.features, 'typescript')), fsCache })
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
