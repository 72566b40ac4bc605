// Lays out one tag: on one line where that works, and on several only if it has its lines to itself.
import type { Options } from 'prettier'
import type { Brackets } from '../source/flow.ts'
import type { Tag } from '../source/markup.ts'
import { isOneStatement, printFragment } from './fragment.ts'
import { joinLines, type Line } from './lines.ts'
import { printPlain } from './plain.ts'
import type { Printer } from './printer.ts'

export interface TagPlace {
  readonly brackets: Brackets
  /** Of the line on which the tag begins. */
  readonly indentation: string
  readonly lineEnd: string
  /** Whether a tag of one line may become several. */
  readonly mayWrap: boolean
  /** Of the attribute that the tag is in. */
  readonly quote: string | undefined
}

export async function formatTag(tag: Tag, place: TagPlace, printer: Printer): Promise<string> {
  const { opener, closer, content } = tag
  const { indentation, lineEnd, quote } = place
  const code = content.trim()
  const onOneLine = (text: string) => `${opener} ${text} ${closer}`
  const hasLines = /[\r\n]/.test(code)
  const unchanged = hasLines || code === '' ? opener + content + closer : onOneLine(code)
  const quotes: Options = quote ? { singleQuote: quote === '"' } : {}
  const print = (printWidth: number) => printFragment(tag, place.brackets, printer, { ...quotes, printWidth })
  const room = printer.findRoom(indentation) - onOneLine('').length
  const plain = hasLines || code.length > 500 ? undefined : printPlain(code, { ...printer.options, ...quotes })
  if (plain !== undefined && (plain.length <= room || !place.mayWrap)) return onOneLine(plain)
  // Prettier leaves the lines of such code where they are, so they would drift further with each run.
  if (code.includes('prettier-ignore')) return unchanged

  if (!hasLines && !place.mayWrap) {
    const line = toOneLine(await print(Number.POSITIVE_INFINITY))
    return line === undefined ? unchanged : onOneLine(line)
  }
  const lines = await print(room)
  if (lines === undefined) return unchanged
  const line = lines.length === 1 ? lines[0]?.text : hasLines ? undefined : toOneLine(lines)
  if (line !== undefined && (lines.length === 1 || line.length <= room)) return onOneLine(line)

  const beginsOnItsLine = !/^[ \t]*[\r\n]/.test(content) && !/^\s/.test(lines[0]?.text ?? '')
  if (tag.kind !== 'eval' || (isOneStatement(lines) && beginsOnItsLine))
    return onOneLine(joinLines(lines, indentation, lineEnd).trimStart())
  return opener + lineEnd + joinLines(lines, indentation + printer.unit, lineEnd) + lineEnd + indentation + closer
}

/** Joins lines that Prettier has split only because they are statements or blocks. */
function toOneLine(lines: readonly Line[] | undefined): string | undefined {
  const texts = lines?.map(({ text }) => text.trim()) ?? []
  const canJoin = texts.slice(1).every((text, index) => {
    const previous = texts[index] as string
    return (
      !previous.includes('//') &&
      (/(\)|=>|else|try|do|:) \{$|[;:]$/.test(previous) || (text.startsWith('}') && !previous.endsWith(',')))
    )
  })
  return lines && canJoin ? texts.join(' ').replace(/;$/, '') : undefined
}
