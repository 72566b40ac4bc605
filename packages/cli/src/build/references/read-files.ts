import { existsSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { isSkippedName, isWithin } from '@pagewright/core'
import { formatPath, isInPackage, SCRIPT, UsageError } from '@pagewright/core/tools'
import { type FileReference, listNamedFiles } from './files.ts'
import { UNKNOWN } from './paths.ts'

export interface BuildFiles {
  /** The files and folders that are copied, and the scripts of `--include`. */
  readonly given: ReadonlySet<string>
  /** The sources of all compiled scripts. */
  readonly scripts: ReadonlySet<string>
  readonly warnings: Set<string>
  isExcluded(path: string): boolean
  canHold(path: string): boolean
}

/** Returns the files that scripts only read, which the build copies. Any other may be data, and gets a warning. */
export function chooseReadFiles(references: readonly FileReference[], build: BuildFiles): string[] {
  const mayBeWritten = (file: string) => references.some(({ use, root }) => use === 'other' && isWithin(root, file))
  const canCopy = (file: string) =>
    build.canHold(file) && !mayBeWritten(file) && !isSecret(file) && !build.scripts.has(file)
  const present = [...build.given, ...build.scripts, resolve('package.json')]

  const chosen = new Set<string>()
  for (const reference of references) {
    const { from, use, root } = reference
    if (!existsSync(root) || isInPackage(root)) continue
    const isRead = readsFiles(reference) && !build.isExcluded(root)
    const missing = isRead ? listNamedFiles(reference, build.isExcluded).filter((file) => !build.given.has(file)) : []
    if (use === 'list' && missing.some((file) => SCRIPT.test(file) && dirname(file) === root)) refuseListing(reference)

    if (isRead && !isWithin(root, process.cwd()) && missing.every(canCopy)) for (const file of missing) chosen.add(file)
    else if (!present.some((path) => isWithin(root, path)) && !isInViteOutput(root, build))
      build.warnings.add(
        `${formatPath(from)} names ${formatPath(root)}, which is not in the build. Add it with --include, unless it is data.`,
      )
  }
  return [...chosen]
}

/** Asking whether a folder exists reads none of its files. */
function readsFiles({ use, root, text }: FileReference): boolean {
  return use === 'list' || (use === 'read' && (text.includes(UNKNOWN) || statSync(root).isFile()))
}

/** That is the only folder which is left out of the copies and is in the build nevertheless. */
function isInViteOutput(path: string, { given, isExcluded }: BuildFiles): boolean {
  return isExcluded(path) && [...given].some((dir) => isExcluded(dir) && isWithin(dir, path))
}

function isSecret(file: string): boolean {
  const names = formatPath(file).split('/')
  return names.some((name) => name !== '..' && isSkippedName(name)) || /\.(pem|key|p12|pfx|env)$/.test(file)
}

function refuseListing({ from, root }: FileReference): never {
  const dir = formatPath(root)
  const advice = isWithin(root, process.cwd()) ? 'move them to a folder for --include' : `build with --include ${dir}`
  throw new UsageError(
    `${formatPath(from)} lists the scripts in ${dir || '.'}. In dist/ each ends in .js, and has other files beside it. Let the code take only the names that end in .js or .ts, and ${advice}.`,
  )
}
