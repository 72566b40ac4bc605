const ASSIGNED = /\blocals(?:\.([\w$]+)|\[['"]([\w$]+)['"]\])\s*(?:\?\?|\|\|)?=(?!=)/g
const FROM_OBJECT = /\blocals\s*[=,]\s*\{/g

/**
 * Finds the names that the app's source code assigns to `reply.locals`. Unless the app declares them in `ViewLocals`,
 * there is no other way to know them before a request.
 */
export function findAssignedLocals(texts: ReadonlyMap<string, string>): Set<string> {
  const names = new Set<string>()
  for (const text of texts.values()) {
    for (const [, dotted, quoted] of text.matchAll(ASSIGNED)) names.add(dotted ?? quoted ?? '')
    for (const match of text.matchAll(FROM_OBJECT))
      for (const key of readObjectKeys(text, match.index + match[0].length)) names.add(key)
  }
  return names
}

/** Returns the keys of the object literal whose opening brace is just before `start`. A spread is `...`. */
export function readObjectKeys(text: string, start: number): string[] {
  let depth = 0
  let top = ''
  for (const char of text.slice(start)) {
    if (')]}'.includes(char) && --depth < 0) break
    if (depth === 0) top += char
    if ('([{'.includes(char)) depth++
  }
  return [...top.matchAll(/(?:^|,)\s*(?:async\s+)?['"]?([\w$]+|\.\.\.)/g)].map(([, key = '']) => key)
}

/** Infers a TypeScript type from a value in `defaultContext`. */
export function inferType(value: unknown, depth = 0): string {
  if (['string', 'number', 'boolean', 'bigint'].includes(typeof value)) return typeof value
  if (value instanceof Date) return 'Date'
  if (Array.isArray(value)) return 'any[]'
  const entries = value?.constructor === Object && depth < 4 ? Object.entries(value) : []
  if (entries.length === 0) return 'any'
  return `{ ${entries.map(([key, each]) => `${JSON.stringify(key)}: ${inferType(each, depth + 1)}`).join('; ')} }`
}
