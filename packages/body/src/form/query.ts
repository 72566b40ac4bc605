import { DEFAULT_LIMITS } from '../limits.ts'
import { asciiCompatible, decodeLossy, findCharset } from '../text/charset.ts'
import { pathOf, reachesPrototype } from './name.ts'
import { charsetField, decodeComponent, eachPair } from './pairs.ts'
import { Tree } from './tree.ts'

export type QueryValue = string | QueryValue[] | Query
export interface Query {
  [name: string]: QueryValue
}

/**
 * Gives a query string the shape of a form's body. It never throws, since an error in Fastify's router would end the
 * process: a name that is too deep stays one key, and one that could reach a prototype is left out.
 *
 * @example
 * parseQuery('tags[]=a&price[max]=20') // { tags: ['a'], price: { max: '20' } }
 * Fastify({ routerOptions: { querystringParser: parseQuery } })
 */
export function parseQuery(query: string): Query {
  if (query === '') return {}
  const binary = Buffer.from(query.startsWith('?') ? query.slice(1) : query).toString('latin1')
  const label = charsetField(binary)
  const charset = asciiCompatible(label && findCharset(label))

  const tree = new Tree<string>()
  eachPair(binary, (encodedName, encodedValue) => {
    const name = decodeComponent<never>(encodedName, charset, decodeLossy)
    const path = pathOf(name)
    if (reachesPrototype(path)) return
    const value = decodeComponent<never>(encodedValue, charset, decodeLossy)
    tree.add(path.length - 1 > DEFAULT_LIMITS.depth ? [name] : path, value)
  })
  return tree.toObject()
}
