// Up to version 2, ejs had `<% include head %>`. Version 1 also had filters: `<%=: names | first %>`.
import { type EjsOptions, getDelimiters } from '@pagewright/templates'
import { scanTags, type TemplateTag } from '@pagewright/templates/parse'

const OLD_INCLUDE = /^(\s*)include\s+(?![\s(=])(\S+)/

export interface OldTag {
  readonly offset: number
  /** A filter has none. */
  readonly included: string | undefined
}

export function readOldTag({ kind, content, offset }: TemplateTag): OldTag | undefined {
  if (kind === 'comment') return undefined
  if (kind !== 'eval' && content.startsWith(':')) return { offset, included: undefined }
  const [, space = '', name] = OLD_INCLUDE.exec(content) ?? []
  return name === undefined
    ? undefined
    : { offset: offset + space.length, included: name.replace(/^['"]|['"];?$/g, '') }
}

/** Returns a tag of the same length that today's ejs can parse. An old include becomes a call without a name. */
export function modernizeTag(tag: TemplateTag): TemplateTag {
  const old = readOldTag(tag)
  if (old === undefined) return tag
  const blank = tag.content.replace(/[^\r\n]/g, ' ')
  const start = old.offset - tag.offset
  const code = old.included === undefined ? '0' : 'include()'
  return { ...tag, content: blank.slice(0, start) + code + blank.slice(start + code.length) }
}

export function modernize(text: string, options: EjsOptions): string {
  const { open, middle } = getDelimiters(options)
  if (!text.includes(open + middle)) return text
  return scanTags(text, options)
    .filter(readOldTag)
    .map(modernizeTag)
    .reduce((all, { offset, content }) => all.slice(0, offset) + content + all.slice(offset + content.length), text)
}
