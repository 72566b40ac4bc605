import { listLinesTo, type Problem } from '@pagewright/analysis'
import { formatExcerpt } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'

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
