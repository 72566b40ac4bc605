import { formatExcerpt, LINE_BREAK } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'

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

/** Formats the problems, sorted by file and position, without duplicates. */
export function formatProblems(problems: readonly Problem[]): string[] {
  const sorted = problems.toSorted((a, b) => a.file.localeCompare(b.file) || a.offset - b.offset)
  const printed = sorted.map(({ file, text, offset, message, isWarning }) => {
    const before = listLinesTo(text, offset)
    const column = (before.at(-1)?.length ?? 0) + 1
    return `${formatPath(file)}:${before.length}:${column} ${isWarning ? 'warning: ' : ''}${message}\n${formatExcerpt(text, before.length, 0, column)}`
  })
  return [...new Set(printed)]
}

export function formatTotal(number: number, noun: string): string {
  return `${number || 'No'} ${noun}${number === 1 ? '' : 's'}`
}
