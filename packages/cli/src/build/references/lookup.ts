// The code with which a built script turns a name from its source into that of the file in dist/.
import { dirname, isAbsolute, relative, sep } from 'node:path'
import type { Source } from './source.ts'

export type LoadKind = 'import' | 'require' | 'import.meta.resolve' | 'require.resolve'

export interface Target {
  /** The name of a package, or the absolute path that the built file would have beside its source. */
  readonly path: string
  /** Its module has only a default export, whose properties Node would offer as named exports. */
  readonly isCommonJs?: boolean
}

export function toRelativePath(from: string, { path }: Target): string {
  return isAbsolute(path)
    ? `./${relative(dirname(from), path).replaceAll(sep, '/')}`.replace(/^\.\/(?=\.\.\/)/, '')
    : path
}

/** The functions are declarations, so they can be called before the end of the script has run. */
export function createLookup(source: Source, tables: ReadonlyMap<LoadKind, ReadonlyMap<string, Target>>): string {
  const rows = [...tables].flatMap(([kind, targets]) =>
    [...targets].map(([name, target]) => {
      const path = toRelativePath(source.file, target)
      const specifier = kind.startsWith('import') ? path.replace(/[%?]|(?<=.)#/g, encodeURIComponent) : path
      const key = isAbsolute(name) ? `./${relative(dirname(source.file), name).replaceAll(sep, '/')}` : name
      return [`${kind} ${key}`, [specifier, target.isCommonJs === true]]
    }),
  )
  const file = source.isCommonJs ? '__filename' : 'import.meta.filename'
  return `
function __pagewrightFind(kind, specifier) {
  const { dirname, isAbsolute, relative, resolve, sep } = process.getBuiltinModule('node:path')
  const { fileURLToPath, pathToFileURL } = process.getBuiltinModule('node:url')
  const dir = dirname(${file})
  let name = String(specifier)
  let query = ''
  if (/^(\\.\\.?(\\/|$)|file:)/.test(name) || isAbsolute(name)) {
    if (kind.startsWith('import') && !isAbsolute(name)) {
      const url = new URL(name, pathToFileURL(${file}))
      name = fileURLToPath(url)
      query = url.search
    }
    name = './' + relative(dir, resolve(dir, name)).replaceAll(sep, '/')
  }
  const found = (__pagewrightFind.table ??= new Map(${JSON.stringify(rows)})).get(kind + ' ' + name)
  return found && { specifier: found[0] + query, isCommonJs: found[1] }
}
function __pagewrightLocate(kind, specifier) {
  return __pagewrightFind(kind, specifier)?.specifier ?? specifier
}
async function __pagewrightImport(specifier, options) {
  const found = __pagewrightFind('import', specifier)
  if (!found) return import(specifier, options)
  const loaded = await import(found.specifier)
  return found.isCommonJs ? { ...loaded.default, default: loaded.default } : loaded
}
`
}
