import type { EjsOptions } from '../source/ejs-options.ts'
import { loadEjs } from './libraries.ts'

export interface TemplateTag {
  /** In order: `<% %>`, `<%= %>`, `<%- %>` and `<%# %>`. */
  readonly kind: 'eval' | 'escaped' | 'raw' | 'comment'
  /** The text between the delimiters. */
  readonly content: string
  /** The position of `content` in the template. */
  readonly offset: number
}

/**
 * Lists the tags of a template that is known to compile. It feeds the tokens to ejs's scanner itself, because
 * `generateSource()` removes whitespace first, which would shift the positions.
 */
export function scanTags(text: string, options: EjsOptions): TemplateTag[] {
  const { Template } = loadEjs()
  const scanner = new Template(text, options)
  const tags: TemplateTag[] = []
  let offset = 0
  for (const token of scanner.parseTemplateText()) {
    scanner.scanLine(token)
    const { mode } = scanner
    if (mode && mode !== 'literal' && !scanner.regex.test(token)) tags.push({ kind: mode, content: token, offset })
    offset += token.length
  }
  return tags
}
