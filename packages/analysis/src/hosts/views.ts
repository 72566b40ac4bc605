import { readFileSync } from 'node:fs'
import { dirname, extname } from 'node:path'
import type { ViewsDescription } from '@pagewright/core'
import type { HostFolders } from '@pagewright/core/tools'
import { type EjsOptions, getDelimiters, NotFoundError, quote } from '@pagewright/templates'
import { Finder } from './finder.ts'
import { type Host, readHost } from './host.ts'
import { listFilesLeniently } from './list-files.ts'

export interface HostViews extends ViewsDescription {
  readonly host: Host
  readonly finder: Finder
}

export function isHostViews(views: ViewsDescription): views is HostViews {
  return 'host' in views
}

/** Describes a host's templates to the checks. `named` are files to take in, whatever their extensions. */
export function describeHostViews(folders: HostFolders, named: readonly string[] = []): HostViews {
  const { dirs } = folders
  const first = dirs[0] ?? dirname(named[0] ?? '.')
  const host = readHost(first)
  const finder = new Finder(dirs, host.root ?? first)
  const files = [...new Set([...listHostTemplates(folders), ...named])]
  return {
    host,
    finder,
    dirs,
    files,
    extensions: [...new Set(['ejs', ...files.map((file) => extname(file).slice(1))])],
    options: { dir: dirs, folders: {}, maps: {}, options: { ...(folders.options ?? guessDelimiters(files)) } },
    layout: false,
    defaultContext: undefined,
    customHelpers: [],
    pluginHelpers: { pages: [], i18n: [] },
    strictVariables: false,
    hasIncluder: folders.hasIncluder === true,
    assets: { base: '/', manifestFile: undefined, manifest: undefined, isServedByVite: false },
    resolve(role, name, from = `${first}/_`) {
      const file = finder.find(role, name, from)
      if (file === undefined) throw new NotFoundError(quote(name), '')
      return file
    },
  }
}

/** Lists the `.ejs` files. Koa and some Express apps name their templates `.html`, which counts if there are no others. */
export function listHostTemplates({ dirs, extension, options }: HostFolders): string[] {
  const all = dirs.flatMap(listFilesLeniently)
  const files = all.filter((file) => /\.ejs(\.t)?$/.test(file))
  const other = extension ?? (files.length === 0 && dirs[0] && readHost(dirs[0]).usesEjs ? 'html' : 'ejs')
  const others = other === 'ejs' ? [] : all.filter((file) => file.endsWith(`.${other}`))
  const { open, middle } = getDelimiters((options ?? {}) as EjsOptions)
  return others.some((file) => read(file).includes(open + middle)) ? [...files, ...others] : files
}

function guessDelimiters(files: readonly string[]): EjsOptions {
  if (files.some((file) => read(file).includes('<%'))) return {}
  const [, open, middle] = files.map((file) => /([<[{])([?$@%])[=-] .*?\2[>\]}]/.exec(read(file))).find(Boolean) ?? []
  const close = open && { '<': '>', '[': ']', '{': '}' }[open]
  return close ? { openDelimiter: open, delimiter: middle, closeDelimiter: close } : {}
}

/** A file that cannot be read is reported when it is checked. */
function read(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  }
}
