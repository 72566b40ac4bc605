import { CODE_EXTENSIONS } from '@pagewright/core'
import { FileNameError } from '../errors.ts'
import type { Segment } from '../page/page.ts'

/** Whether a file is a template or a code-behind, and which page it belongs to. */
export interface FileRole {
  /** `about` for both `about.ejs` and `about.ejs.ts`. */
  readonly stem: string
  readonly isCode: boolean
}

/**
 * Returns `undefined` for a file that is neither a template nor a code-behind, such as a backup, a source map or a
 * test.
 */
export function classifyFile(file: string, name: string, extensions: readonly string[]): FileRole | undefined {
  // Fail at startup, because ignoring this file would serve the folder without its guard.
  if (/^_middleware\.([cm]ts|cjs|[jt]sx)$/.test(name)) throw createExtensionError(file, 'middleware')
  for (const extension of extensions) {
    const at = name.lastIndexOf(`.${extension}`)
    const stem = name.slice(0, at)
    const after = name.slice(at + extension.length + 1)
    if (at <= 0 || /\.(test|spec)$/.test(stem) || (/^[_~#]/.test(stem) && stem !== '_layout')) continue
    if (after === '' || CODE_EXTENSIONS.some((code) => after === `.${code}`)) return { stem, isCode: after !== '' }
    if (/^\.([cm]ts|cjs|[jt]sx)$/.test(after)) throw createExtensionError(file, 'a code-behind')
  }
  return undefined
}

function createExtensionError(file: string, what: string): Error {
  return new FileNameError(file, `${what} ends in ${CODE_EXTENSIONS.map((code) => `.${code}`).join(', ')}.`)
}

export function parseSegments(parts: readonly string[], file: string): Segment[] {
  const segments = parts.map((part) => {
    const capture = /^\[(.*)\]$/.exec(part)?.[1]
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
