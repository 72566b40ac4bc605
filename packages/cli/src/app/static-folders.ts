import { type PathLike, toAbsolutePath } from '@pagewright/core'
import type { LoadedApp } from './start.ts'

const PLUGIN_META = Symbol.for('plugin-meta')

/** A registration of `@fastify/static`. */
export interface StaticFolder {
  readonly root: string
  /** The URL of the folder, with the prefix of its context. It ends in a slash. */
  readonly url: string
}

/** Lists the folders that the app serves with `@fastify/static`. */
export async function listStaticFolders({ registrations }: LoadedApp): Promise<StaticFolder[]> {
  const folders: StaticFolder[] = []
  for (const { plugin, options, prefix } of registrations) {
    const module = Object(await plugin)
    if ((module.default ?? module)[PLUGIN_META]?.name !== '@fastify/static') continue
    const { root = [], prefix: own = '' }: { root?: PathLike | PathLike[]; prefix?: string } = Object(options)
    const url = `${prefix}/${own}/`.replace(/\/+/g, '/')
    folders.push(...[root].flat().map((each) => ({ root: toAbsolutePath(each), url })))
  }
  return folders
}
