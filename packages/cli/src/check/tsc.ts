import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, isAbsolute, join, parse, resolve } from 'node:path'
import { findPackage, getDefaults, OVERRIDES, type RunTsc } from '@pagewright/analysis'
import { UsageError } from '@pagewright/core/tools'

const DIAGNOSTIC = /^(?:(.+?)\((\d+),(\d+)\): )?error TS(\d+): (.*(?:\r?\n +.*)*)/gm

/** tsc does not say whether it got as far as the types. It did if it reports the type error in this file. */
const CANARY = { name: 'canary.mts', text: 'export const canary: 1 = 2\n' }

export const hasOwnTsc = () => findPackage('typescript') !== undefined

/** Runs the app's own `tsc`, with the app's settings. */
export const runTsc: RunTsc = (files, scripts, options) => {
  const tsc = findPackage('typescript')
  if (tsc === undefined) throw new UsageError('This needs TypeScript. Run "npm install --save-dev typescript".')
  const base = existsSync('tsconfig.json') ? '../tsconfig.json' : undefined
  const config = {
    extends: base,
    compilerOptions: { ...(base ? {} : getDefaults()), ...options },
    include: options?.noResolve ? [] : ['../**/*.d.ts'],
    exclude: ['../node_modules', '../dist'],
  }
  // The folder is inside the app, so that packages resolve as they do from the app's own files.
  return run(tsc, '.pagewright-', config, files, scripts)
}

/** Finds a `tsc` beside the command, or else in the project. It gets none of the project's settings, and writes nothing there. */
export function findLoneTsc(): RunTsc | undefined {
  const tsc = findPackage('typescript', import.meta.url) ?? findPackage('typescript')
  // Earlier versions do not know the options that are used here.
  if (tsc === undefined || /"version":\s*"[1-4]\./.test(readFileSync(join(tsc, 'package.json'), 'utf8')))
    return undefined
  return (files, scripts, options) => {
    const config = { compilerOptions: { ...getDefaults(), types: [], ...options }, include: [] }
    return run(tsc, join(realpathSync(tmpdir()), 'pagewright-'), config, files, scripts)
  }
}

/** Runs `tsc` as a child process, which is the only way that works for both TypeScript 5 and 7. */
function run(
  tsc: string,
  prefix: string,
  settings: { compilerOptions: object },
  files: ReadonlyMap<string, string>,
  scripts: readonly string[],
): ReturnType<RunTsc> {
  const dir = resolve(mkdtempSync(prefix))
  const config = {
    ...settings,
    compilerOptions: { ...settings.compilerOptions, ...OVERRIDES, rootDir: parse(dir).root },
    files: [CANARY.name, ...files.keys(), ...scripts],
  }
  try {
    for (const [name, text] of files) writeFileSync(join(dir, name), text)
    writeFileSync(join(dir, CANARY.name), CANARY.text)
    writeFileSync(join(dir, 'tsconfig.json'), JSON.stringify(config))
    const args = [join(tsc, 'bin/tsc'), '--project', dir, '--pretty', 'false', '--listFiles']
    const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 })
    const diagnostics = [...stdout.matchAll(DIAGNOSTIC)].map(([, file, line, column, code, message = '']) => {
      if (file === undefined || file.endsWith('.json'))
        throw new UsageError(`tsc cannot check this app: ${message.split('\n')[0]}`)
      return {
        file: dirname(resolve(file)) === dir ? basename(file) : resolve(file),
        line: Number(line),
        column: Number(column),
        code: Number(code),
        message,
      }
    })
    if (diagnostics.length === 0) throw new UsageError(`tsc failed: ${(stderr || stdout).trim().split('\n')[0]}`)
    const listed = stdout.split(/\r?\n/).filter((line) => isAbsolute(line) && existsSync(line))
    return {
      diagnostics: diagnostics.filter(({ file }) => file !== CANARY.name),
      hasCheckedTypes: diagnostics.some(({ file }) => file === CANARY.name),
      files: listed.map((file) => resolve(file)).filter((file) => dirname(file) !== dir),
    }
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
