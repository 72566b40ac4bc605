import { lstatSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { Formatter, isIgnored, loadPrettier, readOptions } from '@pagewright/analysis'
import { formatPath, listFiles, UsageError } from '@pagewright/core/tools'
import { readText } from '@pagewright/templates'
import { formatTotal } from '../output/problems.ts'
import { replaceText } from './replace-text.ts'

export async function format(paths: readonly string[], isCheck: boolean): Promise<number> {
  const files = new Set((paths.length > 0 ? paths : ['.']).flatMap(listTemplates))
  const [first] = files
  if (first === undefined) throw new UsageError(`There is no .ejs file in ${paths.join(', ') || 'this folder'}.`)
  // A short run ends before optimized code has repaid its compilation, which takes a quarter of the processor time.
  if (files.size < 500) setFlagsFromString('--no-opt')
  const prettier = await loadPrettier(first)
  const formatter = new Formatter()
  const changed: string[] = []
  let total = 0
  let failed = 0

  for (const file of files) {
    if (await isIgnored(prettier, file)) continue
    total++
    const options = await readOptions(prettier, file)
    try {
      const text = readText(file)
      const formatted = await formatter.format({ file, text }, prettier, options)
      if (formatted === text) continue
      if (!isCheck) replaceText(file, text, formatted)
      changed.push(formatPath(file))
    } catch (error) {
      failed++
      const { message } = error as Error
      console.error(
        `${message.includes(file) ? message.replace(file, formatPath(file)) : `${formatPath(file)}: ${message}`}\n`,
      )
    }
  }

  if (changed.length > 0) console.log(changed.join('\n'))
  const share = `${changed.length} of ${formatTotal(total, 'template').toLowerCase()}`
  const andFailed = failed > 0 ? ` ${failed} could not be formatted, and ${failed === 1 ? 'is' : 'are'} unchanged.` : ''
  const advice = changed.length > 0 ? ' Run "pagewright format".' : ''
  console.log(isCheck ? `${share} would change.${advice}${andFailed}` : `Changed ${share}.${andFailed}`)
  return failed > 0 || (isCheck && changed.length > 0) ? 1 : 0
}

/** A link in a folder is passed over, because it may lead out of the project. */
function listTemplates(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats === undefined) throw new UsageError(`There is no file or folder ${path}.`)
  if (stats.isDirectory())
    return listFiles(resolve(path)).filter((file) => /\.ejs$/i.test(file) && lstatSync(file).isFile())
  if (!stats.isFile() || !/\.(ejs|html?)$/i.test(path))
    throw new UsageError(`${path} is not an EJS template. Its name must end in .ejs or .html.`)
  return [resolve(path)]
}
