import type { EjsOptions } from '@pagewright/templates'
import { generate } from '@pagewright/templates/parse'
import { isSameCode } from './javascript.ts'

/** A statement with which ejs prints text. */
const PRINTS_TEXT = /^ {4}; __append\("((?:[^"\\\n]|\\.)*)"\)\n/gm

/**
 * Whether ejs makes the same program of two templates. With `ignoresSpace`, the white space in their text is left out,
 * which `text/` answers for.
 */
export function isSameTemplate(before: string, after: string, options: EjsOptions, ignoresSpace: boolean): boolean {
  // Each text is given a number, so that the parser need not read it.
  const numbers = new Map<string, number>()
  const compile = (text: string) =>
    generate({ file: undefined, text }, options).code.replace(PRINTS_TEXT, (_, printed: string) => {
      const words = ignoresSpace ? printed.replace(/(\\[^nr])|(?:\\[nr]|[ \t])+/g, '$1') : printed
      if (!numbers.has(words)) numbers.set(words, numbers.size)
      return words === '' ? '' : `;__append(${numbers.get(words)})\n`
    })
  try {
    return isSameCode(compile(before), compile(after))
  } catch {
    return false
  }
}
