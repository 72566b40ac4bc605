import { FieldsError, quote, TextError } from '../errors.ts'
import type { Limits } from '../limits.ts'
import { asciiCompatible, declaredCharset, decodeDocument, evidentCharset, tryDecode, UTF_8 } from '../text/charset.ts'
import { checkedPathOf } from './name.ts'
import { type Component, charsetField, eachPair } from './pairs.ts'
import { Tree } from './tree.ts'

export function parseUrlencoded(bytes: Buffer, declared: string | undefined, limits: Limits): object {
  // A form that an editor saved with a mark, or as UTF-16, still has UTF-8 in its escapes.
  const evident = evidentCharset(bytes)
  const form = evident ? Buffer.from(decodeDocument(bytes, evident)) : bytes
  const charset = evident ? UTF_8 : asciiCompatible(declared ?? declaredCharset(charsetField(form)))

  const tree = new Tree<string>()
  let fields = 0
  eachPair(form, charset, (encodedName, encodedValue) => {
    if (++fields > limits.fields) throw new FieldsError(limits.fields)
    const name = decodeField(encodedName, charset, encodedName)
    tree.add(checkedPathOf(name, limits.depth), decodeField(encodedValue, charset, name))
  })
  return tree.toObject()
}

function decodeField(component: Component, charset: string, name: Component): string {
  const text = typeof component === 'string' ? component : tryDecode(component, charset)
  if (text === undefined) throw new TextError(`The field ${quote(String(name))}`, charset)
  return text
}
