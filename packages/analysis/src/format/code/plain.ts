// Most tags are short and tidy already, apart from their quotes. Seeing that is much faster than asking Prettier.
import type { Options } from 'prettier'

const STRING = /'[^'"\\\n]*'|"[^'"\\\n]*"/g
const WORD = /\b(?!(?:if|else|for|const|let|var|of|in|typeof)\b)[A-Za-z_]\w*|\b(?:0|[1-9]\d*)\b(?!\.)/g

const OPERAND = '(?:typeof |!)?x'
const TERM = `${OPERAND}(?: (?:[=!]==?|[<>]=?) ${OPERAND})?`
const TEST = `(?:${TERM}(?:(?: && ${TERM})+|(?: \\|\\| ${TERM})+)?|x(?: [+-] x)+|x [*/] x|x \\?\\? x)`
const VALUE = `${TEST}(?: \\? x : x)?`
/** What can stand where a name can, once each name in it is an `x`. */
const ACCESS = new RegExp(`x(?:\\??\\.x|\\[x\\]|\\((?:${VALUE}(?:, ${VALUE})*)?\\))`, 'g')
const OBJECT = new RegExp(`(?<=[(,:] ?)\\{ x(?:: ${VALUE})?(?:, x(?:: ${VALUE})?)* \\}(?=[,)]| \\})`, 'g')
const DECLARED = '(?:const|let|var) (?:x|\\[x(?:, x)*\\])'
const WHOLE = new RegExp(
  `^(?:(?:${DECLARED} = )?${VALUE}|\\}\\)?|\\} else \\{|(?:\\} else )?if \\(${TEST}\\) \\{|for \\(${DECLARED} (?:of|in) x\\) \\{)$`,
)

/** Returns the code as Prettier would write it on one line, or `undefined` if that takes Prettier. */
export function printPlain(code: string, { singleQuote, bracketSpacing }: Options): string | undefined {
  let shape = code.replace(STRING, 'x').replace(WORD, 'x')
  for (let before = ''; shape !== before; ) {
    before = shape
    shape = shape.replace(ACCESS, 'x')
    if (bracketSpacing !== false) shape = shape.replace(OBJECT, 'x')
  }
  const quote = singleQuote ? "'" : '"'
  return WHOLE.test(shape) ? code.replace(STRING, (string) => quote + string.slice(1, -1) + quote) : undefined
}
