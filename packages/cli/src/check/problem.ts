import { formatExcerpt } from '@pagewright/core'
import { formatPath } from '../output/path.ts'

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

const BREAK = /\r\n|\n|\r/g

export function toOffset(text: string, line: number, column: number): number {
  const before = [...text.matchAll(BREAK)][line - 2]
  return (before ? before.index + before[0].length : 0) + column - 1
}

/** Formats the problems, sorted by file and position, without duplicates. */
export function formatProblems(problems: readonly Problem[]): string[] {
  const sorted = problems.toSorted((a, b) => a.file.localeCompare(b.file) || a.offset - b.offset)
  const printed = sorted.map(({ file, text, offset, message, isWarning }) => {
    const before = text.slice(0, offset).split(BREAK)
    const column = (before.at(-1)?.length ?? 0) + 1
    return `${formatPath(file)}:${before.length}:${column} ${isWarning ? 'warning: ' : ''}${message}\n${formatExcerpt(text, before.length, 0, column)}`
  })
  return [...new Set(printed)]
}

export function formatTotal(number: number, noun: string): string {
  return `${number || 'No'} ${noun}${number === 1 ? '' : 's'}`
}
