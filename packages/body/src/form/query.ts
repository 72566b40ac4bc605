import { DEFAULT_LIMITS } from '../limits.ts'
import { asciiCompatible, decodeLossy, findCharset } from '../text/charset.ts'
import { pathOf, reachesPrototype } from './name.ts'
import { type Component, charsetField, eachPair } from './pairs.ts'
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
  const bytes = Buffer.from(query.startsWith('?') ? query.slice(1) : query)
  const label = charsetField(bytes)
  const charset = asciiCompatible(label && findCharset(label))
  const decode = (component: Component) => (typeof component === 'string' ? component : decodeLossy(component, charset))

  const tree = new Tree<string>()
  eachPair(bytes, charset, (encodedName, value) => {
    const name = decode(encodedName)
    const path = pathOf(name)
    if (!reachesPrototype(path)) tree.add(path.length - 1 > DEFAULT_LIMITS.depth ? [name] : path, decode(value))
  })
  return tree.toObject()
}
