// Some code names a file from its own place, as in `new URL('./terms.md', import.meta.url)`. In dist/ that path leads
// into the build, which therefore needs the file.
import { existsSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { isWithin } from '@pagewright/core'
import { isInPackage } from '@pagewright/core/tools'
import { findLoad } from './loads.ts'
import { evaluatePath, findConstant, type PathValue, UNKNOWN } from './paths.ts'
import { findPatternRoot, listFilesIn, toRegExp } from './patterns.ts'
import { type Node, readName, type Source } from './source.ts'

/** What a script does with a path. One that it passes to any other function may be written to. */
type Use = 'read' | 'list' | 'start' | 'other'

export interface FileReference extends PathValue {
  readonly from: string
  readonly use: Use
  /** The file or folder that holds everything which the path can name. */
  readonly root: string
}

const USES: readonly [RegExp, Use][] = [
  [/^(readFile(Sync)?|createReadStream|existsSync|access(Sync)?|stat(Sync)?)$/, 'read'],
  [/^(readdir|opendir)(Sync)?$/, 'list'],
  [/^(Worker|fork)$/, 'start'],
]

export function findFileReferences(source: Source): FileReference[] {
  const values = new Map(source.nodes.map((node) => [node, evaluatePath(source, node)]))
  return [...values].flatMap(([node, value]) => {
    const parent = source.findParent(node)
    if (!value.isFromScript || !parent || isPassedOn(source, node, parent) || values.get(parent)?.isFromScript)
      return []
    const root = findPatternRoot(value.text)
    const use = findUse(node, parent)
    // Such a path is the start of others, and names no file itself.
    const isGeneral = isWithin(root, source.file) || isWithin(root, process.cwd())
    const isSpecific = use === 'list' || (use !== 'other' && /\.\w+$/.test(value.text) && root !== source.file)
    return isGeneral && !isSpecific ? [] : { ...value, from: source.file, use, root }
  })
}

/** Whether a path is judged elsewhere: as a module that is loaded, or where its constant is used. */
function isPassedOn(source: Source, node: Node, parent: Node): boolean {
  if (findLoad(source, parent)) return true
  if (parent.type === 'MemberExpression') return parent.property === node || readName(parent) === 'toString'
  if (parent.type !== 'VariableDeclarator') return false
  const isExported = source.listAncestors(parent)[1]?.type === 'ExportNamedDeclaration'
  return parent.id === node || (findConstant(source, parent) !== undefined && !isExported)
}

function findUse(node: Node, parent: Node): Use {
  // Drizzle's `migrate()` reads the folder that this option names.
  if (parent.type === 'Property' && readName(parent.key) === 'migrationsFolder') return 'list'
  if ((parent.type !== 'CallExpression' && parent.type !== 'NewExpression') || parent.arguments[0] !== node)
    return 'other'
  return USES.find(([names]) => names.test(readName(parent.callee) ?? ''))?.[1] ?? 'other'
}

/** Lists the files that a reference can name. */
export function listNamedFiles({ text, root }: FileReference, isExcluded: (path: string) => boolean): string[] {
  if (!existsSync(root) || isInPackage(root) || isExcluded(root)) return []
  if (statSync(root).isFile()) return [root]
  const fits = toRegExp(resolve(text))
  return listFilesIn(root, isExcluded).filter((file) => !text.includes(UNKNOWN) || fits.test(file))
}
