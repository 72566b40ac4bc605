import { listLinesTo, type Problem } from '../problem.ts'

const IN_COMMENT = /(?:#|\/\/|\/\*)\s*pagewright-ignore\b/
/** A line that has nothing before such a comment, and nothing after a template's. */
const ALONE = /^\s*(?:\/[/*]|\S\S#)\s*pagewright-ignore\b(?![^\n]*%>\s*\S)/

/** Whether a warning has the comment `pagewright-ignore` on its line, or alone on the line before. */
export function isSilenced({ text, offset, isWarning }: Problem): boolean {
  if (!isWarning || !text.includes('pagewright-ignore')) return false
  const before = listLinesTo(text, offset)
  const line = before.at(-1) + (/[^\r\n]*/.exec(text.slice(offset))?.[0] ?? '')
  return IN_COMMENT.test(line) || ALONE.test(before.at(-2) ?? '')
}
