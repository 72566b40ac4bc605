import { type Key, parseKeys, reachesPrototype } from '@pagewright/core'
import { DepthError, NameError, quote } from '../errors.ts'

/** Parses the name of a field in a body, and throws if it is too deep or could reach a prototype. */
export function parseSafeName(name: string, depth: number): Key[] {
  const path = parseKeys(name)
  if (path.length - 1 > depth) throw new DepthError(`The field ${quote(name)}`, depth)
  if (reachesPrototype(path)) throw new NameError(quote(name))
  return path
}
