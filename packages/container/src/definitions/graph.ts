import { AsyncError, CycleError, formatChain, LifetimeError, MissingError } from '../errors.ts'
import { type Definition, REQUEST } from './definitions.ts'

/** Checks the dependencies of classes and aliases at startup, for missing services, cycles and mismatched lifetimes. */
export function checkGraph(definitions: ReadonlyMap<string, Definition>): void {
  const checked = new Set<string>()

  function visit(name: string, before: readonly string[]): void {
    const path = [...before, name]
    if (before.includes(name)) throw new CycleError(path.slice(before.indexOf(name)).join(' -> '))
    const definition = definitions.get(name)
    if (definition === undefined && name !== REQUEST) throw new MissingError(name, formatChain(path))

    const dependent = before.map((each) => definitions.get(each)).findLast((each) => each?.kind === 'made')
    const isPerRequest = definition?.isPerRequest ?? true
    if (dependent && isPerRequest && !dependent.isPerRequest) throw createLifetimeError(path)
    if (dependent && isPerRequest && definition?.isAsync) {
      throw new AsyncError(
        name,
        `is a promise, which a constructor cannot await${formatChain(path)}. Use a factory there.`,
      )
    }

    // An alias is checked again each time, because its target's lifetime has to suit each service that uses the alias.
    if (checked.has(name) && definition?.kind !== 'alias') return
    for (const dependency of definition?.dependencies ?? []) visit(dependency, path)
    checked.add(name)
  }

  for (const name of definitions.keys()) visit(name, [])
}

/** Creates the error for a per-request service that was requested by a singleton, or outside a request. */
export function createLifetimeError(path: readonly string[]): Error {
  const advice = path.length > 1 ? 'Mark what needs it with perRequest() too.' : 'Get it from request.container.'
  return new LifetimeError(path.at(-1), formatChain(path), advice)
}
