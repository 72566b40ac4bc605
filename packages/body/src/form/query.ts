import { FieldTree, parseKeys, reachesPrototype } from '@pagewright/core'
import { DEFAULT_LIMITS } from '../limits.ts'
import { decodeLossy, findCharset, toAsciiCompatible } from '../text/charset.ts'
import { type Component, findCharsetField, forEachPair } from './pairs.ts'

export type QueryValue = string | QueryValue[] | Query
export interface Query {
  [name: string]: QueryValue
}

/**
 * Parses a query string into the same nested shape as a form. It never throws, because an error in Fastify's router
 * would end the process. A name that is too deep stays one key, and a name that could reach a prototype is dropped.
 *
 * @example
 * parseQuery('tags[]=a&price[max]=20') // { tags: ['a'], price: { max: '20' } }
 * Fastify({ routerOptions: { querystringParser: parseQuery } })
 */
export function parseQuery(query: string): Query {
  if (query === '') return {}
  const bytes = Buffer.from(query.startsWith('?') ? query.slice(1) : query)
  const label = findCharsetField(bytes)
  const charset = toAsciiCompatible(label && findCharset(label))
  const decode = (component: Component) => (typeof component === 'string' ? component : decodeLossy(component, charset))

  const tree = new FieldTree<string>()
  forEachPair(bytes, charset, (encodedName, value) => {
    const name = decode(encodedName)
    const path = parseKeys(name)
    if (!reachesPrototype(path)) tree.add(path.length - 1 > DEFAULT_LIMITS.depth ? [name] : path, decode(value))
  })
  return tree.toObject()
}
