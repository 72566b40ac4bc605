import type { Span } from '../../read/html.ts'

export interface Line {
  readonly text: string
  /** Whether it begins inside a string or a comment, and so has no indentation to change. */
  readonly isFixed: boolean
}

export function splitLines(code: string, fixed: readonly Span[]): Line[] {
  let at = 0
  return code.split('\n').map((text) => {
    const isFixed = fixed.some(({ start, end }) => start < at && at <= end)
    at += text.length + 1
    return { text, isFixed }
  })
}

/** Removes the indentation that all the lines share. */
export function outdent(lines: readonly Line[]): Line[] {
  const widths = lines.flatMap(({ text, isFixed }) => (isFixed || text.trim() === '' ? [] : text.search(/[^ \t]/)))
  const shared = widths.reduce((least, width) => Math.min(least, width), Number.POSITIVE_INFINITY)
  return lines.map((line) => (line.isFixed ? line : { ...line, text: line.text.slice(shared) }))
}

export function joinLines(lines: readonly Line[], indentation: string, lineEnd: string): string {
  return lines.map(({ text, isFixed }) => (isFixed || text === '' ? text : indentation + text)).join(lineEnd)
}
