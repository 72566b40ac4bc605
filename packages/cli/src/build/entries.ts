import { existsSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { isSkippedName, isWithin } from '@pagewright/core'
import { NOT_FOR_PRODUCTION, SCRIPT, UsageError } from '@pagewright/core/tools'
import { walk } from '../files/walk.ts'

/** The files that a build starts from. */
export interface Entries {
  readonly app: string
  /** Without one, the build writes a server. */
  readonly server: string | undefined
  /** The scripts among the files that `--include` names. */
  readonly scripts: readonly string[]
  /** The rest of those files. */
  readonly included: readonly string[]
}

const SERVERS = ['ts', 'js', 'mjs', 'mts', 'cjs'].map((extension) => `server.${extension}`)

export function findEntries(app: string, server: string | undefined, include: readonly string[]): Entries {
  const missing = [server ?? [], include].flat().find((path) => !existsSync(path))
  if (missing !== undefined) throw new UsageError(`There is no ${missing}.`)
  const paths = include.map((path) => resolve(path))
  if (paths.some((path) => isWithin(path, process.cwd()) || isWithin(resolve('dist'), path)))
    throw new UsageError('--include names the whole app, or its build. Name a file or a folder beside dist/.')

  const files = paths
    .flatMap((path) => (statSync(path).isDirectory() ? walk(path, (_, name) => !isSkippedName(name)) : path))
    .filter((file) => !NOT_FOR_PRODUCTION.test(file))
  const defaults = [dirname(app), process.cwd()].flatMap((dir) => SERVERS.map((name) => join(dir, name)))
  return {
    app,
    server: server === undefined ? defaults.find((file) => file !== app && existsSync(file)) : resolve(server),
    scripts: files.filter((file) => SCRIPT.test(file)),
    included: files.filter((file) => !SCRIPT.test(file)),
  }
}
