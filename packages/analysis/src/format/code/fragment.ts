// The code of a tag may be half a statement, such as `} else {`. It is completed for Prettier, and cut out again.
import type { Options } from 'prettier'
import type { Brackets } from '../source/flow.ts'
import type { Tag } from '../source/markup.ts'
import { describeCode, findFixedSpans, isSameCode } from './javascript.ts'
import { type Line, outdent, splitLines } from './lines.ts'
import { type Printer, settle } from './printer.ts'

const MARK = '$pagewright$'
const MARK_LINE = /^\s*\$pagewright\$;?$/

/** Resolves to `undefined` unless the result is the same code. */
export async function printFragment(
  tag: Tag,
  brackets: Brackets,
  printer: Printer,
  options: Options,
): Promise<Line[] | undefined> {
  const isExpression = tag.kind !== 'eval'
  const code = tag.content.replace(/\r\n?/g, '\n').trim()
  const { before, after } = findSurroundings(code, brackets)
  const complete = (inner: string) => `${before}${MARK};\n${inner}\n;${MARK};${after}\n`
  let lines: Line[] = []
  const settled = await settle(code, async (current) => {
    // One line is not asked about again: it has no layout left to change.
    if (lines.length === 1) return current
    const source = complete(isExpression ? `(${current.replace(/;$/, '')}\n)` : current)
    lines = cutOut(await printer.print(source, { ...options, parser: 'acorn' })) ?? []
    return lines.length > 0 ? toTagCode(lines, isExpression) : undefined
  })
  const wrap = (inner: string) => complete(isExpression ? `_(${inner.replace(/;$/, '')}\n)` : inner)
  if (settled === undefined || (settled !== code && !isSameCode(wrap(code), wrap(settled)))) return undefined
  return settled.split('\n').map((text, index) => ({ text, isFixed: lines[index]?.isFixed === true }))
}

/** Tags need no semicolon between them, and a value needs no parentheses to tell it from a statement. */
function toTagCode(lines: readonly Line[], isExpression: boolean): string {
  const code = lines
    .map(({ text }) => text)
    .join('\n')
    .replace(/^;/, '')
  if (!isExpression && !isOneStatement(lines)) return code
  const bare = code.replace(/;$/, '')
  const inner = bare.slice(1, -1)
  return isExpression && /^\([\s\S]*\)$/.test(bare) && describeCode(`_[${inner}\n]`) ? inner : bare
}

export function isOneStatement(lines: readonly Line[]): boolean {
  return !lines.slice(1).some(({ text, isFixed }) => !isFixed && /^[^\s})\]]/.test(text))
}

function cutOut(printed: string | undefined): Line[] | undefined {
  if (printed === undefined) return undefined
  const lines = splitLines(printed, findFixedSpans(printed))
  const [first, last] = lines.flatMap(({ text }, index) => (MARK_LINE.test(text) ? index : []))
  if (first === undefined || last === undefined) return undefined
  const inner = lines.slice(first + 1, last)
  while (inner.at(-1)?.text === '') inner.pop()
  return outdent(inner)
}

/** A wrong guess does no harm: Prettier then refuses the code, and the tag stays as it is. */
function findSurroundings(code: string, { closed, opened }: Brackets): { before: string; after: string } {
  const endsLoop = /\}\s*while\s*\(.*\);?$/.test(code)
  const block = /\}\s*(catch|finally)\b/.test(code) ? 'try {' : endsLoop ? 'do {' : 'if (_) {'
  let before = ''
  for (const [index, bracket] of [...closed].entries()) {
    before =
      (bracket === ')' ? '_(' : bracket === ']' ? '_ = [' : closed[index + 1] === ')' ? '() => {' : block) + before
  }
  let after = [...opened].reduce((text, bracket) => ({ '(': ')', '[': ']' })[bracket]?.concat(text) ?? `}${text}`, '')
  if (/\btry\s*\{$/.test(code)) after = after.replace('}', '} finally {}')
  if (/\bdo\s*\{$/.test(code)) after = after.replace('}', '} while (_)')
  if (/\b(case\b[\s\S]*|default\s*):/.test(code) && !/\bswitch\b/.test(code)) {
    before = `switch (_) { case _: ${before}`
    after += '}'
  }
  if (/\b(break|continue)\b/.test(code)) return { before: `for (;;) {${before}`, after: `${after}}` }
  return { before, after }
}
