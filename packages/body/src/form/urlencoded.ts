import { FieldsError, quote, TextError } from '../errors.ts'
import type { Limits } from '../limits.ts'
import { asciiCompatible, declaredCharset, decodeDocument, evidentCharset, tryDecode, UTF_8 } from '../text/charset.ts'
import { checkedPathOf } from './name.ts'
import { charsetField, decodeComponent, eachPair } from './pairs.ts'
import { Tree } from './tree.ts'

export function parseUrlencoded(bytes: Buffer, declared: string | undefined, limits: Limits): object {
  // A form that an editor saved with a mark, or as UTF-16, still has UTF-8 in its escapes.
  const evident = evidentCharset(bytes)
  const binary = (evident ? Buffer.from(decodeDocument(bytes, evident)) : bytes).toString('latin1')
  const charset = evident ? UTF_8 : asciiCompatible(declared ?? declaredCharset(charsetField(binary)))

  const tree = new Tree<string>()
  let fields = 0
  eachPair(binary, (encodedName, encodedValue) => {
    if (++fields > limits.fields) throw new FieldsError(limits.fields)
    const name = decodeComponent(encodedName, charset, tryDecode)
    const value = decodeComponent(encodedValue, charset, tryDecode)
    if (name === undefined || value === undefined)
      throw new TextError(`The field ${quote(name ?? encodedName)}`, charset)
    tree.add(checkedPathOf(name, limits.depth), value)
  })
  return tree.toObject()
}
