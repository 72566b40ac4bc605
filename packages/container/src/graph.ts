import { type Definition, REQUEST } from './definitions.ts'
import { AsyncError, CycleError, LifetimeError, MissingError, via } from './errors.ts'

/** Finds at boot what is wrong with the links that classes and aliases declare. */
export function checkGraph(definitions: ReadonlyMap<string, Definition>): void {
  const sound = new Set<string>()

  function visit(name: string, before: readonly string[]): void {
    const path = [...before, name]
    if (before.includes(name)) throw new CycleError(path.slice(before.indexOf(name)).join(' -> '))
    const definition = definitions.get(name)
    if (definition === undefined && name !== REQUEST) throw new MissingError(name, via(path))

    const user = before.map((each) => definitions.get(each)).findLast((each) => each?.kind === 'made')
    const isPerRequest = definition?.isPerRequest ?? true
    if (user && isPerRequest && !user.isPerRequest) throw leak(path)
    if (user && isPerRequest && definition?.isAsync) {
      throw new AsyncError(name, `is a promise, which a constructor cannot await${via(path)}. Use a factory there.`)
    }

    // What is wrong behind an alias depends on who uses it.
    if (sound.has(name) && definition?.kind !== 'alias') return
    for (const need of definition?.needs ?? []) visit(need, path)
    sound.add(name)
  }

  for (const name of definitions.keys()) visit(name, [])
}

/** The error for a service of one request that something longer-lived asked for. */
export function leak(path: readonly string[]): Error {
  const advice = path.length > 1 ? 'Mark what needs it with perRequest() too.' : 'Get it from request.container.'
  return new LifetimeError(path.at(-1), via(path), advice)
}
