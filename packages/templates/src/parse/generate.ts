// ejs has no public way to get a template's statements with their positions, so this extends its `Template` class.
import { countWhile, LINE_BREAK, lazy } from '@pagewright/core'
import { TemplateSyntaxError } from '../errors.ts'
import { createDialect, type EjsOptions } from '../source/ejs-options.ts'
import { locate, type Source } from '../source/location.ts'
import { loadEjs } from './libraries.ts'

/** The JavaScript that ejs generates for a template. `lineAt` maps an offset in that code to a line of the template. */
export interface Script {
  readonly source: Source
  readonly code: string
  lineAt(offset: number): number
}

// Positions and lengths in this file count only non-whitespace characters. Whitespace control makes ejs remove spaces
// and whole lines before it scans, but the nth non-whitespace character is the same before and after.
const countNonSpace = (text: string): number => text.replace(/\s+/g, '').length

/** The length of what ejs writes before the code of each kind of tag. */
const PREFIX_LENGTHS: Record<string, number> = {
  eval: ';'.length,
  raw: ';__append('.length,
  escaped: ';__append(escapeFn('.length,
}

interface Tag {
  /** The ordinary string offset at which the tag's JavaScript starts in the generated code. */
  offset: number
  prefixLength: number
  position: number
  length: number
}

/** Extends ejs's scanner to record where the code of each tag ends up. */
const getScanner = lazy(
  () =>
    class extends loadEjs().Template {
      readonly tagsWithCode: Tag[] = []
      position = 0

      override scanLine(token: string): void {
        const offset = this.source.length
        const length = countNonSpace(token)
        super.scanLine(token)
        const prefixLength = PREFIX_LENGTHS[this.mode ?? '']
        if (prefixLength !== undefined && this.source.length > offset) {
          this.tagsWithCode.push({ offset, prefixLength, position: this.position, length })
        }
        this.position += length
      }
    },
)

/** Uses ejs to turn a template into JavaScript statements. */
export function generate(source: Source, options: EjsOptions): Script {
  const findLine = createLineFinder(source.text)
  const Scanner = getScanner()
  const scanner = new Scanner(source.text, { ...options, compileDebug: false })
  const { localsName } = createDialect(options)
  for (const name of options.destructuredLocals ?? []) scanner.source += `var ${name} = ${localsName}.${name};\n`

  try {
    scanner.generateSource()
  } catch (cause) {
    const error = new TemplateSyntaxError('This tag is not closed, or another tag opens inside it.', { cause })
    throw locate(error, source, findLine(scanner.position))
  }

  const { source: code, tagsWithCode: tags } = scanner
  return {
    source,
    code,
    lineAt(offset) {
      const tag = tags[countWhile(tags, (each) => each.offset <= offset) - 1]
      if (tag === undefined) return 1
      const inside = countNonSpace(code.slice(tag.offset, offset)) - tag.prefixLength
      return findLine(tag.position + Math.max(0, Math.min(inside, tag.length - 1)))
    },
  }
}

function createLineFinder(text: string): (position: number) => number {
  let total = 0
  const lineEnds = text.split(LINE_BREAK).map((line) => (total += countNonSpace(line)))
  return (position) => Math.min(countWhile(lineEnds, (end) => end <= position) + 1, lineEnds.length)
}
