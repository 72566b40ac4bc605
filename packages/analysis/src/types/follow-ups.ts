// A script with a syntax error is kept from tsc, which then complains wherever the script is imported.
import { readFileSync } from 'node:fs'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { LINE_BREAK } from '@pagewright/core'
import { SCRIPT } from '@pagewright/core/tools'
import type { Diagnostic } from './tsc.ts'

const MODULE_NOT_FOUND = new Set([2307, 2882])
const EXPORT_NOT_FOUND = new Set([2305, 2614, 2724])

/** Leaves out the errors that exist only because tsc was not given `omitted`. */
export function omitFollowUps(diagnostics: readonly Diagnostic[], omitted: readonly string[]): readonly Diagnostic[] {
  if (omitted.length === 0) return diagnostics
  const stems = new Set(omitted.map(toStem))
  const imports = new Set(diagnostics.filter((each) => MODULE_NOT_FOUND.has(each.code) && mayImport(each, stems)))
  const losesExports = [...imports].some(isExportOfAll)
  return diagnostics.filter((each) => !imports.has(each) && !(losesExports && EXPORT_NOT_FOUND.has(each.code)))
}

function toStem(path: string): string {
  return path.replace(SCRIPT, '').replace(/\.d$/, '')
}

/** A specifier that is not relative may be an alias of any file. Generated files import only files that exist. */
function mayImport({ file, message }: Diagnostic, stems: ReadonlySet<string>): boolean {
  const specifier = /'(\.[^']*)'/.exec(message)?.[1]
  if (specifier === undefined || !isAbsolute(file)) return true
  const path = resolve(dirname(file), specifier)
  return stems.has(toStem(path)) || stems.has(join(path, 'index'))
}

function isExportOfAll({ file, line }: Diagnostic): boolean {
  return (
    isAbsolute(file) && /\bexport\s+(type\s+)?\*/.test(readFileSync(file, 'utf8').split(LINE_BREAK)[line - 1] ?? '')
  )
}
