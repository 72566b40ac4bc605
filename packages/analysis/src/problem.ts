import { LINE_BREAK } from '@pagewright/core'

export interface SourceFile {
  readonly file: string
  readonly text: string
}

export interface Problem extends SourceFile {
  readonly offset: number
  readonly message: string
  /** A warning fails the check only with `--strict`. */
  readonly isWarning?: boolean
}

/** The lines up to an offset. The last one ends there, so their number is that of the offset's line. */
export function listLinesTo(text: string, offset: number): string[] {
  return text.slice(0, offset).split(LINE_BREAK)
}

export function toOffset(text: string, line: number, column: number): number {
  const before = [...text.matchAll(new RegExp(LINE_BREAK, 'g'))][line - 2]
  return (before ? before.index + before[0].length : 0) + column - 1
}
