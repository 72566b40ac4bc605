import { isPlainObject } from '@pagewright/core'
import { describeValue, UsageError } from '../errors.ts'
import type { OptionTable } from '../options/option.ts'

/** The ways in which a factory can be called. */
export interface Signature<
  Table = OptionTable,
  Main = string,
  Aliases = Record<string, string>,
  Order = readonly string[],
> {
  /** The name in the registry. */
  name: string
  options?: Table
  /** The option that may be passed alone, in place of the object. By default it is the first of `positional`. */
  main?: Main
  /** The options that may be passed as arguments, or as one list, in this order. */
  positional?: Order
  /** Other names that Laminas has for an option. */
  aliases?: Aliases
}

/** Turns the arguments of a factory into options by name. An argument that has no option is an error. */
export function parseArguments(signature: Signature, given: readonly unknown[]): Record<string, unknown> {
  const { name, options = {}, positional, main = positional?.[0], aliases = {} } = signature
  const args = given.slice(0, isMapCall(given) ? 1 : given.findLastIndex((each) => each !== undefined) + 1)
  const [first] = args
  if (args.length > 1) return nameInOrder(signature, args)
  if (first === undefined || first === null) return {}
  if (isPlainObject(first)) {
    const rename = (key: string) => (Object.hasOwn(aliases, key) ? aliases[key] : key)
    return Object.fromEntries(Object.entries(first).map(([key, value]) => [rename(key), value]))
  }
  if (Array.isArray(first) && !(main && options[main]?.accepts(first))) {
    // PHP writes "no options" as an empty list.
    if (first.length === 0) return {}
    if (positional && first.length <= positional.length) return nameInOrder(signature, first)
  }
  if (main === undefined) throw new UsageError(name, `takes an object of options, not ${describeValue(first)}`)
  return { [main]: first }
}

/** Whether the factory was called by `map()`, as in `patterns.map(regex)`, which also passes an index and the list. */
function isMapCall([value, index, list]: readonly unknown[]): boolean {
  return typeof index === 'number' && Array.isArray(list) && list[index] === value
}

function nameInOrder({ name, main, positional }: Signature, args: readonly unknown[]): Record<string, unknown> {
  const names = positional ?? (main === undefined ? [] : [main])
  if (args.length > names.length || isPlainObject(args[0])) {
    const forms = names.length > 0 ? `one object of options, or (${names.join(', ')})` : 'one object of options'
    throw new UsageError(name, `takes ${forms}. It was given (${args.map(describeValue).join(', ')})`)
  }
  return Object.fromEntries(args.map((value, index) => [names[index], value]))
}
