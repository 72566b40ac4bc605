import ejs from 'ejs'
import { TemplateSyntaxError } from '../errors.ts'
import { LINE_BREAK, locate, type Source } from '../location.ts'
import { dialectOf, type EjsOptions } from './ejs-options.ts'

/** The JavaScript that ejs makes of a template, and the way back from it to the template's lines. */
export interface Script {
  readonly source: Source
  readonly code: string
  lineAt(offset: number): number
}

// Positions are counted in "ink", the characters that are not white space. Whitespace control makes ejs
// drop spaces and whole lines before it scans, but the nth inked character is the same before and after.
const inkOf = (text: string): number => text.replace(/\s+/g, '').length

/** How much ink ejs writes before a tag's own code. */
const LEAD_IN: Record<string, number> = {
  eval: ';'.length,
  raw: ';__append('.length,
  escaped: ';__append(escapeFn('.length,
}

interface Tag {
  /** Where its JavaScript starts in the generated code. */
  offset: number
  leadIn: number
  inkBefore: number
  ink: number
}

/** The scanner of ejs, noting where the code of each tag goes. */
class Scanner extends ejs.Template {
  readonly tagsWithCode: Tag[] = []
  inkSeen = 0

  override scanLine(token: string): void {
    const offset = this.source.length
    const ink = inkOf(token)
    super.scanLine(token)
    const leadIn = LEAD_IN[this.mode ?? '']
    if (leadIn !== undefined && this.source.length > offset) {
      this.tagsWithCode.push({ offset, leadIn, inkBefore: this.inkSeen, ink })
    }
    this.inkSeen += ink
  }
}

/** Has ejs turn a template into statements. */
export function generate(source: Source, options: EjsOptions): Script {
  const lineOfInk = inkToLine(source.text)
  const scanner = new Scanner(source.text, { ...options, compileDebug: false })
  const { localsName } = dialectOf(options)
  for (const name of options.destructuredLocals ?? []) scanner.source += `var ${name} = ${localsName}.${name};\n`

  try {
    scanner.generateSource()
  } catch (cause) {
    const error = new TemplateSyntaxError('This tag is not closed, or another tag opens inside it.', { cause })
    throw locate(error, source, lineOfInk(scanner.inkSeen))
  }

  const { source: code, tagsWithCode: tags } = scanner
  return {
    source,
    code,
    lineAt(offset) {
      const tag = tags[countWhile(tags, (each) => each.offset <= offset) - 1]
      if (tag === undefined) return 1
      const inside = inkOf(code.slice(tag.offset, offset)) - tag.leadIn
      return lineOfInk(tag.inkBefore + Math.max(0, Math.min(inside, tag.ink - 1)))
    },
  }
}

function inkToLine(text: string): (ink: number) => number {
  let total = 0
  const inkThrough = text.split(LINE_BREAK).map((line) => (total += inkOf(line)))
  return (ink) => Math.min(countWhile(inkThrough, (through) => through <= ink) + 1, inkThrough.length)
}

/** The length of the leading run of a sorted list that passes `test`, by binary search. */
function countWhile<T>(items: readonly T[], test: (item: T) => boolean): number {
  let low = 0
  let high = items.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if (test(items[middle] as T)) low = middle + 1
    else high = middle
  }
  return low
}
