import type { Hover } from 'vscode-languageserver'
import type { Cursor } from '../workspace/cursor.ts'
import type { ClientSupport } from './client-support.ts'
import { findNamedThing } from './named-things.ts'
import { formatCode, formatDocs, formatSignature } from './signatures.ts'

export function hover(cursor: Cursor, { hoverFormat: kind }: ClientSupport): Hover | undefined {
  if (!cursor.isInCode) return undefined
  const thing = findNamedThing(cursor)
  if (thing) {
    const value = thing.find()?.description
    return value === undefined ? undefined : { contents: { kind: 'plaintext', value }, range: cursor.toRange(thing) }
  }

  const { template, word, freeName } = cursor
  const typed = cursor.app.typeOf(template)
  const describe = (position: number | undefined) =>
    position === undefined ? undefined : typed.service.getQuickInfoAtPosition(typed.file, position)
  const info = word.text === '' ? undefined : describe(typed.toPosition(template, word.start))
  if (info?.textSpan.length !== word.text.length) return undefined
  // The type is that of this use, which a condition may have narrowed. The comment is that of the property.
  const property = freeName === undefined ? undefined : describe(typed.findReference(template, freeName))
  const docs = formatDocs(info, kind) || formatDocs(property ?? {}, kind)
  const signature = formatSignature(info.displayParts, freeName)
  const value = `${kind === 'markdown' ? formatCode(signature) : signature}\n${docs && `\n${docs}`}`
  return { contents: { kind, value }, range: cursor.toRange(word) }
}
