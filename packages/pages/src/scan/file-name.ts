import { CODE_EXTENSIONS, classifyGuardName, type PageFileName, parsePageFileName, readCapture } from '@pagewright/core'
import { FileNameError } from '../errors.ts'
import type { Segment } from '../page/page.ts'

/** Returns `undefined` for a file that is neither a template nor a code-behind. */
export function classifyFile(file: string, name: string, extensions: readonly string[]): PageFileName | undefined {
  // Fail at startup, because ignoring this file would serve the folder without its guard.
  if (classifyGuardName(name) === 'unsupported-code') throw createExtensionError(file, 'middleware')
  const parsed = parsePageFileName(name, extensions)
  if (parsed?.role === 'unsupported-code') throw createExtensionError(file, 'a code-behind')
  return parsed
}

function createExtensionError(file: string, what: string): Error {
  return new FileNameError(file, `${what} ends in ${CODE_EXTENSIONS.map((code) => `.${code}`).join(', ')}.`)
}

export function parseSegments(parts: readonly string[], file: string): Segment[] {
  const segments = parts.map((part) => {
    const capture = readCapture(part)
    if (capture === undefined) return { text: part, isCapture: false }
    if (!/^[\p{L}_$][\p{L}\d_$-]*$/u.test(capture)) {
      const advice = 'Write [name], and declare optional or remaining segments in the code-behind.'
      throw new FileNameError(file, `${part} is not a parameter. ${advice}`)
    }
    return { text: capture, isCapture: true }
  })
  const names = segments.filter((segment) => segment.isCapture).map((segment) => segment.text)
  const twice = names.find((name, index) => names.indexOf(name) !== index)
  if (twice !== undefined) throw new FileNameError(file, `[${twice}] is in the path twice. Rename one.`)
  return segments
}
