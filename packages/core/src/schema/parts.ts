import type { Internal } from './run.ts'

/** A getter or a lazy schema can create new inner schemas without end, so the search has limits. */
const MAX_PARTS = 10_000
const MAX_DEPTH = 100

/**
 * Lists the parts of a schema: the schema itself and every schema or check inside it, breadth first. `listInner`
 * returns the candidates directly inside a part, and `isPart` picks the real ones. `isComplete` is false if a limit
 * ended the search.
 */
export function listParts(
  root: Internal,
  isPart: (value: Internal) => unknown,
  listInner: (part: Internal) => unknown[],
) {
  const depths = new Map<Internal, number>([[root, 0]])
  for (const [part, depth] of depths) {
    if (depths.size >= MAX_PARTS || depth >= MAX_DEPTH) return { parts: [...depths.keys()], isComplete: false }
    for (const inner of listInner(part).flat()) if (isPart(inner) && !depths.has(inner)) depths.set(inner, depth + 1)
  }
  return { parts: [...depths.keys()], isComplete: true }
}

/** The values of an object's data properties. Getters are not run, because the getter of a default calls the app. */
export function listValues(definition: object): unknown[] {
  return Object.values(Object.getOwnPropertyDescriptors(definition)).map(({ value }) => value)
}

/** Returns false if a part cannot be wrapped, because it is frozen or its internals are not as `wrap` expects. */
export function tryToWrap(parts: readonly Internal[], wrap: (part: Internal) => void): boolean {
  try {
    for (const part of parts) wrap(part)
    return true
  } catch {
    return false
  }
}
