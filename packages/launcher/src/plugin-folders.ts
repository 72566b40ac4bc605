import { type PathLike, toAbsolutePath } from '@pagewright/core'
import type { StaticFolder } from '@pagewright/core/tools'
import type { LoadedApp } from './start.ts'

const PLUGIN_META = Symbol.for('plugin-meta')

/** Lists the folders that the app serves with `@fastify/static`. */
export async function listStaticFolders(app: LoadedApp): Promise<StaticFolder[]> {
  return (await findRegistrations(app, /^@fastify\/static$/)).flatMap(({ options, prefix }) => {
    const { root = [], prefix: own = '' }: { root?: PathLike | PathLike[]; prefix?: string } = Object(options)
    const url = `${prefix}/${own}/`.replace(/\/+/g, '/')
    return [root].flat().map((each) => ({ root: toAbsolutePath(each), url }))
  })
}

/** Lists the folders from which `@fastify/autoload` loads plugins. */
export async function listAutoloadFolders(app: LoadedApp): Promise<string[]> {
  const registrations = await findRegistrations(app, /^(fastifyA|a)utoload$/)
  return registrations.flatMap(({ options }) => Object(options).dir ?? []).map(toAbsolutePath)
}

export async function findRegistrations(
  { registrations }: LoadedApp,
  name: RegExp,
): Promise<LoadedApp['registrations']> {
  const modules = await Promise.all(registrations.map(({ plugin }) => plugin))
  const plugins = modules.map((module) => Object(module).default ?? Object(module))
  return registrations.filter((_, index) => name.test(plugins[index][PLUGIN_META]?.name ?? plugins[index].name))
}
