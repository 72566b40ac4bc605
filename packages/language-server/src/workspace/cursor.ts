import type { Template } from '@pagewright/analysis'
import type { Position, Range } from 'vscode-languageserver'
import { toDocument, toRange } from '../files/ranges.ts'
import { listUses } from '../syntax/nodes.ts'
import { findWord, type Span } from '../syntax/words.ts'
import type { App } from './app.ts'

/** The place in a template that a request is about. */
export class Cursor {
  readonly app: App
  readonly template: Template
  readonly offset: number
  /** The JavaScript name that it touches, which may be empty. */
  readonly word: Span & { readonly text: string }

  constructor(app: App, template: Template, position: Position) {
    this.app = app
    this.template = template
    this.offset = toDocument(template.text).offsetAt(position)
    const { start, end } = findWord(template.text, this.offset)
    this.word = { start, end, text: template.text.slice(start, end) }
  }

  /** Whether it is in JavaScript, or in the type after `@data`. */
  get isInCode(): boolean {
    const { tags, declared } = this.template
    const covers = (start: number, { length }: string) => start <= this.offset && this.offset <= start + length
    return (
      tags.some(({ kind, offset, content }) => kind !== 'comment' && covers(offset, content)) ||
      (declared !== undefined && covers(declared.offset, declared.type)) ||
      (declared?.parameters !== undefined && covers(declared.parameters.offset, declared.parameters.text))
    )
  }

  /** The word, if it is a name that the template does not declare: data or a helper. */
  get freeName(): string | undefined {
    const { text, start } = this.word
    return listUses(this.template, text).some((use) => use.start === start) ? text : undefined
  }

  toRange(span: Span): Range {
    return toRange(this.template.text, span)
  }
}
