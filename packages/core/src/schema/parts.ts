import type { Internal } from './run.ts'

/** Getters can make up new parts of a schema without end. */
const MAX_PARTS = 10_000
const MAX_DEPTH = 100

/** Lists a schema and all that is inside it. `listInner` may also give values that are no parts. */
export function listParts(
  root: Internal,
  isPart: (value: Internal) => unknown,
  listInner: (part: Internal) => unknown[],
) {
  const depths = new Map<Internal, number>([[root, 0]])
  for (const [part, depth] of depths) {
    if (depths.size >= MAX_PARTS || depth >= MAX_DEPTH) return { parts: [...depths.keys()], isWhole: false }
    for (const inner of listInner(part).flat()) if (isPart(inner) && !depths.has(inner)) depths.set(inner, depth + 1)
  }
  return { parts: [...depths.keys()], isWhole: true }
}

/** Leaves getters alone, since the one for a default calls the app. */
export function listValues(definition: object): unknown[] {
  return Object.values(Object.getOwnPropertyDescriptors(definition)).map(({ value }) => value)
}
