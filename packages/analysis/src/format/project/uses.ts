import { hasOtherFormat } from '../../hosts/media.ts'
import { TEMPLATE_HELPERS } from '../../read/templates.ts'
import { findKept } from '../source/kept.ts'
import { isInside, type Markup } from '../source/markup.ts'

/** How a template uses others. */
export interface Uses {
  readonly file: string
  readonly markup: Markup
  /** The templates that it prints. */
  readonly names: string[]
  /** Those that it prints where white space counts, or uses as a string. */
  readonly keptNames: string[]
  /** The components and layouts that print its text. */
  readonly wrappers: string[]
  /** The sections that it fills. */
  readonly sections: string[]
  readonly keptSections: string[]
  /** Whether it prints a caller's text where white space counts. */
  keepsBody: boolean
  /** Whether it leaves such a place open. */
  isOpen: boolean
}

const CALL = new RegExp(
  String.raw`(?<![\w$.])(${TEMPLATE_HELPERS.join('|')}|start|push|section|stack)\s*\(\s*(['"\x60])([^'"\x60]+)\2`,
  'g',
)
const PRINTS_BODY = /^\s*(locals\.)?(body|content|slots\b.*|section\(\s*.content.\s*\))[\s;]*$/

export function readUses(file: string, markup: Markup, selectors: ReadonlySet<string>): Uses {
  const uses: Uses = {
    file,
    markup,
    names: [],
    keptNames: [],
    wrappers: [],
    sections: [],
    keptSections: [],
    keepsBody: false,
    isOpen: false,
  }
  const isText = hasOtherFormat(file)
  const { spans, contents, isOpen } = findKept(markup, selectors)
  uses.isOpen = isOpen && !isText
  for (const tag of markup.tags.filter(({ kind }) => kind !== 'comment')) {
    const isIn = (parts: typeof spans) => parts.some((span) => isInside(tag, span))
    if (PRINTS_BODY.test(tag.content) && tag.kind !== 'eval') uses.keepsBody ||= isIn(contents)
    for (const { 1: helper = '', 3: name = '', index } of tag.content.matchAll(CALL)) {
      const isString = /(?:[\w$]\(|[^=!<>]=)\s*(?:await\s+)?$/.test(tag.content.slice(0, index))
      const isKept = isText || isOpen || isString || isIn(spans)
      if (helper === 'start' || helper === 'push') uses.sections.push(name)
      else if (helper === 'section' || helper === 'stack') uses.keptSections.push(...(isKept ? [name] : []))
      else {
        if (helper === 'layout' || helper === 'component') uses.wrappers.push(name)
        if (helper !== 'layout') uses.names.push(name)
        if (helper !== 'layout' && isKept) uses.keptNames.push(name)
      }
    }
  }
  return uses
}
