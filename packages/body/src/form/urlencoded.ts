// `@fastify/formbody` is not used: its parser gets text that is already decoded as UTF-8, which is too late for a declared
// charset or for gzip.
import { FieldTree } from '@pagewright/core'
import { FieldsError, quote, TextError } from '../errors.ts'
import type { Limits } from '../limits.ts'
import { decodeDocument, parseCharset, sniffCharset, toAsciiCompatible, tryDecode, UTF_8 } from '../text/charset.ts'
import { parseSafeName } from './name.ts'
import { type Component, findCharsetField, forEachPair } from './pairs.ts'

export function parseUrlencoded(
  bytes: Buffer,
  declared: string | undefined,
  defaultCharset: string,
  limits: Limits,
): object {
  // A form that was saved with a byte-order mark, or as UTF-16, still uses UTF-8 in its percent escapes.
  const sniffed = sniffCharset(bytes)
  const form = sniffed ? Buffer.from(decodeDocument(bytes, sniffed)) : bytes
  const charset = sniffed
    ? UTF_8
    : toAsciiCompatible(declared ?? parseCharset(findCharsetField(form)) ?? defaultCharset)

  const tree = new FieldTree<string>()
  let fields = 0
  forEachPair(form, charset, (encodedName, encodedValue) => {
    if (++fields > limits.fields) throw new FieldsError(limits.fields)
    const name = decodeField(encodedName, charset, encodedName)
    tree.add(parseSafeName(name, limits.depth), decodeField(encodedValue, charset, name))
  })
  return tree.toObject()
}

function decodeField(component: Component, charset: string, name: Component): string {
  const text = typeof component === 'string' ? component : tryDecode(component, charset)
  if (text === undefined) throw new TextError(`The field ${quote(String(name))}`, charset)
  return text
}
