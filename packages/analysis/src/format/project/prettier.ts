// Finds the project's Prettier, and asks it for the project's settings.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describeError, formatPath, UsageError } from '@pagewright/core/tools'
import type { Options } from 'prettier'
import { pickStyle } from '../code/printer.ts'

export type PrettierModule = Pick<
  typeof import('prettier'),
  'format' | 'resolveConfig' | 'clearConfigCache' | 'getFileInfo'
>

const ADVICE = 'Install it with "npm install --save-dev prettier".'

/** Looks beside the file, and then beside this package, where `npx --package prettier` puts it. */
export async function loadPrettier(file: string): Promise<PrettierModule> {
  const [path] = [file, import.meta.url].flatMap((from) => {
    try {
      return createRequire(from).resolve('prettier')
    } catch {
      return []
    }
  })
  if (path === undefined) throw new UsageError(`The formatter needs Prettier 3. ${ADVICE}`)
  const prettier: typeof import('prettier') = (await import(pathToFileURL(path).href)).default
  if (Number.parseInt(prettier.version, 10) < 3)
    throw new UsageError(`The formatter needs Prettier 3, and the project has ${prettier.version}. ${ADVICE}`)
  const { resolveConfig, clearConfigCache, getFileInfo } = prettier
  const require = createRequire(path)
  // Each call checks its options against all the plugins that it has, so it gets only those of its language.
  const format: PrettierModule['format'] = (code, options) => {
    const names = options?.parser === 'css' ? ['postcss'] : ['acorn', 'estree']
    const plugins = names.map((name) => require(`prettier/plugins/${name}`))
    return require('prettier/standalone').format(code, { ...options, plugins })
  }
  return { format, resolveConfig, clearConfigCache, getFileInfo }
}

const checked = new Set<string>()

/** The options of the Prettier config and of `.editorconfig`. */
export async function readOptions(prettier: PrettierModule, file: string): Promise<Options> {
  try {
    const options = (await prettier.resolveConfig(file, { editorconfig: true })) ?? {}
    // Later, a wrong option would look like code that Prettier cannot read.
    const style = pickStyle(options)
    const key = JSON.stringify(style)
    if (key !== '{}' && !checked.has(key)) await prettier.format('a', { ...style, parser: 'acorn' })
    checked.add(key)
    return options
  } catch (error) {
    throw new UsageError(`The Prettier config of ${formatPath(file)} cannot be read: ${describeError(error)}`)
  }
}

/** Asks each `.gitignore` and `.prettierignore` above the file, up to the root of its repository. */
export async function isIgnored(prettier: PrettierModule, file: string): Promise<boolean> {
  const ignorePath: string[] = []
  for (let dir = dirname(file); ; dir = dirname(dir)) {
    ignorePath.push(...['.gitignore', '.prettierignore'].map((name) => join(dir, name)).filter(existsSync))
    if (dir === dirname(dir) || existsSync(join(dir, '.git'))) break
  }
  return ignorePath.length > 0 && (await prettier.getFileInfo(file, { ignorePath, resolveConfig: false })).ignored
}
