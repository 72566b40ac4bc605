// Rolldown follows only `import` with a fixed name. This follows `require()`, `resolve()` and computed names.
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import { isInPackage, NOT_FOR_PRODUCTION, SCRIPT, UsageError } from '@pagewright/core/tools'
import { findPackageOf } from '../packages/installed.ts'
import { createLookup, type LoadKind, type Target, toRelativePath } from './lookup.ts'
import { listSpellings } from './names.ts'
import { evaluatePath, findConstant, type PathValue, UNKNOWN } from './paths.ts'
import { findPatternRoot, listFilesIn, toRegExp } from './patterns.ts'
import { type Node, readName, type Source } from './source.ts'

export interface LoadContext {
  /** The scripts of `--include`, which any computed name may lead to. */
  readonly included: readonly string[]
  readonly warnings: Set<string>
  isExcluded(path: string): boolean
  resolve(specifier: string, kind: LoadKind): Promise<{ id: string; external: unknown } | null>
  /** Adds a file to the build, and returns where it will be. */
  add(file: string, kind: LoadKind): Target
}

export interface Load {
  readonly kind: LoadKind
  readonly call: Node
  readonly argument: Node
}

const RELATIVE = /^\.\.?(\/|$)/

export function findLoad(source: Source, call: Node): Load | undefined {
  if (call.type === 'ImportExpression') return { kind: 'import', call, argument: call.source }
  if (call.type === 'TSExternalModuleReference') return { kind: 'require', call, argument: call.expression }
  const [argument] = call.type === 'CallExpression' ? call.arguments : []
  if (call.type !== 'CallExpression' || argument === undefined) return undefined
  const { callee } = call
  if (isRequire(source, callee)) return { kind: 'require', call, argument }
  if (callee.type !== 'MemberExpression' || readName(callee) !== 'resolve') return undefined
  if (callee.object.type === 'MetaProperty') return { kind: 'import.meta.resolve', call, argument }
  return isRequire(source, callee.object) ? { kind: 'require.resolve', call, argument } : undefined
}

function isRequire(source: Source, node: Node): boolean {
  const declaration = node.type === 'Identifier' ? source.findDeclaration(node) : undefined
  if (node.type === 'Identifier' && declaration === undefined) return node.name === 'require'
  const value = findConstant(source, declaration) ?? node
  const [from] = value.type === 'CallExpression' && readName(value.callee) === 'createRequire' ? value.arguments : []
  return from !== undefined && evaluatePath(source, from).text === source.file
}

/** Adds what a script loads to the build, and points it at the new names. Returns the code to add at its end. */
export async function followLoads(source: Source, context: LoadContext): Promise<string> {
  const tables = new Map<LoadKind, Map<string, Target>>()
  for (const load of source.nodes.flatMap((node) => findLoad(source, node) ?? [])) {
    const { kind, call, argument } = load
    const isLiteral = argument.type === 'Literal'
    if (kind === 'import' && isLiteral && !source.isCommonJs) continue
    const targets = await findTargets(source, load, context)
    const [only] = targets.values()
    if (only === undefined) continue

    if (kind === 'require' && isLiteral) {
      source.replace(argument.start, argument.end, JSON.stringify(toRelativePath(source.file, only)))
      continue
    }
    tables.set(kind, new Map([...(tables.get(kind) ?? []), ...targets]))
    if (kind === 'import') source.replace(call.start, call.start + 'import'.length, '__pagewrightImport')
    else source.wrap(argument, `__pagewrightLocate(${JSON.stringify(kind)}, `, ')')
  }
  return tables.size > 0 ? createLookup(source, tables) : ''
}

/** Returns where each name that the call may be given leads. A name is an absolute path, an alias or a package. */
async function findTargets(source: Source, load: Load, context: LoadContext): Promise<Map<string, Target>> {
  const value = evaluatePath(source, load.argument)
  const targets = new Map<string, Target>()
  for (const name of listNames(source, load, value, context)) {
    const found = isBuiltin(name) ? null : await context.resolve(name, load.kind)
    if (found === null) refuseMissingFile(source, load, value)
    else if (found.external) {
      if (found.id !== name) targets.set(name, { path: found.id })
    } else if (!isInPackage(found.id)) targets.set(name, context.add(found.id, load.kind))
  }
  return targets
}

function listNames(source: Source, load: Load, value: PathValue, context: LoadContext): string[] {
  if (!value.text.startsWith(UNKNOWN)) return expand(source, value, context)
  // Any path in the script may be what arrives here, as from a table of names.
  const written = source.nodes
    .filter((node) => /Literal$|^BinaryExpression$/.test(node.type) && !isImported(source, node))
    .map((node) => evaluatePath(source, node))
    .filter(({ text }) => RELATIVE.test(text) && SCRIPT.test(text))
    .flatMap((each) => expand(source, each, context))
  if (written.length === 0 && context.included.length === 0 && !load.kind.endsWith('resolve'))
    context.warnings.add(
      `${source.formatPlace(load.call)} loads a module whose name the build cannot work out. If it is a script of the app, add it with --include.`,
    )
  return [...written, ...context.included.flatMap(listSpellings)]
}

function isImported(source: Source, node: Node): boolean {
  return /^(Import|Export)\w*Declaration$/.test(source.findParent(node)?.type ?? '')
}

/** Lists the names that fit a value with unknown parts. */
function expand({ file }: Source, { text, isFromScript }: PathValue, { isExcluded }: LoadContext): string[] {
  const isPath = isFromScript || RELATIVE.test(text)
  if (!isPath && (isAbsolute(text) || /^[a-z]+:/.test(text))) return []
  const pattern = isPath ? resolve(dirname(file), text.replace(/(?<=\.[cm]?[jt]s)\?.*/s, '')) : text
  if (!pattern.includes(UNKNOWN)) return [pattern]

  const fits = toRegExp(pattern)
  const listModules = (dir: string, isDeep?: boolean) =>
    listFilesIn(dir, isExcluded, isDeep).filter((each) => isModule(each, pattern) && !NOT_FOR_PRODUCTION.test(each))
  if (isPath)
    return listModules(findPatternRoot(pattern))
      .flatMap(listSpellings)
      .filter((name) => fits.test(name))

  // Only the resolver knows the folder that an alias stands for, so it is asked about the end of each script's path.
  const [start = ''] = pattern.split(UNKNOWN)
  const alias = start.slice(0, start.lastIndexOf('/') + 1)
  const root = findPackageOf(alias, dirname(file))?.dir ?? process.cwd()
  if (alias === '' || isInPackage(root)) return []
  const endings = listModules(root, true)
    .flatMap((each) => listSpellings(relative(root, each).replaceAll(sep, '/')))
    .flatMap((path) => path.split('/').map((_, index, parts) => alias + parts.slice(index).join('/')))
  return [...new Set(endings)].filter((name) => fits.test(name))
}

/** JSON is as likely to be data, so it fits only a pattern that ends in `.json`. */
function isModule(file: string, pattern: string): boolean {
  return SCRIPT.test(file) || (file.endsWith('.json') && pattern.endsWith('.json'))
}

/** A path that leads nowhere is a mistake, as in an `import`, unless the script is prepared for that. */
function refuseMissingFile(source: Source, { kind, call, argument }: Load, { text }: PathValue): void {
  const isMistake = source.isCommonJs && argument.type === 'Literal' && RELATIVE.test(text) && !kind.endsWith('resolve')
  if (isMistake && !source.listAncestors(call).some(({ type }) => type === 'TryStatement'))
    throw new UsageError(`${source.formatPlace(call)} loads ${text}, which does not exist.`)
}
