import { HelperError, quote } from '../errors.ts'
import { checkArgument } from '../promises/pending.ts'
import { Collector } from './collector.ts'

const legacy = (root: string, name: string, dtd: string) =>
  `<!DOCTYPE ${root} PUBLIC "-//W3C//DTD ${name}//EN" "http://www.w3.org/TR/${dtd}.dtd">`

const DOCTYPES = new Map([
  ['HTML5', '<!DOCTYPE html>'],
  ['XHTML5', '<!DOCTYPE html>'],
  ['XHTML11', legacy('html', 'XHTML 1.1', 'xhtml11/DTD/xhtml11')],
  ['XHTML1_STRICT', legacy('html', 'XHTML 1.0 Strict', 'xhtml1/DTD/xhtml1-strict')],
  ['XHTML1_TRANSITIONAL', legacy('html', 'XHTML 1.0 Transitional', 'xhtml1/DTD/xhtml1-transitional')],
  ['HTML4_STRICT', legacy('HTML', 'HTML 4.01', 'html4/strict')],
  ['HTML4_LOOSE', legacy('HTML', 'HTML 4.01 Transitional', 'html4/loose')],
])

/** `doctype()` */
export class Doctype extends Collector {
  #name = 'HTML5'

  set(name: string): this {
    const known = String(checkArgument('doctype', name)).toUpperCase()
    if (!DOCTYPES.has(known)) {
      throw new HelperError('doctype', `does not know ${quote(name)}. Use one of ${[...DOCTYPES.keys()].join(', ')}.`)
    }
    this.#name = known
    return this
  }

  isXhtml(): boolean {
    return this.#name.startsWith('XHTML')
  }

  toString(): string {
    return DOCTYPES.get(this.#name) ?? ''
  }
}
