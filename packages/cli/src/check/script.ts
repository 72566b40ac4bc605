import type { ViewsInspection } from '@pagewright/core'
import { MappedText } from './mapped-text.ts'

/** The code of a template without its text, and the type that it declares for its data. */
export interface Script {
  readonly code: MappedText<undefined>
  readonly declared: { type: string; offset: number } | undefined
}

const DECLARATION = /^(\s*@data\s+)(\S.*?)\s*$/s

/** Takes the tags of EJS as ejs does, for a template that is known to compile. */
export function scriptOf(text: string, { open, middle, close }: ViewsInspection['delimiters']): Script {
  const [o, m, c] = [open, middle, close].map((sign) => sign.replace(/[^\w]/g, '\\$&'))
  const tags = new RegExp(`${o}${m}${m}|(${o}${m}([=#_-]?))(.*?)[-_]?${m}${c}`, 'gs')
  const code = new MappedText<undefined>()
  let declared: Script['declared']

  for (const { 1: start, 2: kind, 3: content, index } of text.matchAll(tags)) {
    if (start === undefined || content === undefined) continue
    const offset = index + start.length
    if (kind === '#') {
      const [, lead = '', type] = DECLARATION.exec(content) ?? []
      if (type !== undefined) declared ??= { type, offset: offset + lead.length }
    } else {
      const prints = kind === '=' || kind === '-'
      code.write(prints ? ';__print(' : ';', undefined, offset)
      code.copy(prints ? content.replace(/;\s*$/, '') : content, undefined, offset)
      code.write(prints ? '\n)\n' : '\n', undefined, offset + content.length)
    }
  }
  return { code, declared }
}
