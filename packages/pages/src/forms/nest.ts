const MAX_DEPTH = 16
const BRACKETED = /^([^[\]]+)((?:\[[^[\]]*\])+)$/

/**
 * Gives `rows[0][sku]` its nested shape, for body parsers that leave names flat, as `@fastify/formbody` does.
 * Lists come out as objects with numeric keys when their indexes have gaps.
 */
export function nest(fields: Record<string, unknown>): Record<string, unknown> {
  if (!Object.keys(fields).some((name) => name.endsWith(']'))) return fields
  const root = new Map<string, unknown>()
  for (const [name, value] of Object.entries(fields)) {
    const [, first, brackets] = BRACKETED.exec(name) ?? []
    const steps = first && brackets ? [first, ...brackets.slice(1, -1).split('][')] : [name]
    const isList = steps.at(-1) === ''
    if (isList) steps.pop()
    put(root, steps.length > MAX_DEPTH || steps.includes('') ? [name] : steps, isList ? [value].flat() : value)
  }
  return toRecord(root)
}

function put(branch: Map<string, unknown>, [step = '', ...rest]: string[], value: unknown): void {
  const existing = branch.get(step)
  if (rest.length > 0) {
    const child = existing instanceof Map ? existing : new Map()
    put(child, rest, value)
    branch.set(step, child)
  } else if (!(existing instanceof Map)) {
    branch.set(step, existing === undefined ? value : [existing, value].flat())
  }
}

function toRecord(branch: Map<string, unknown>): Record<string, unknown> {
  branch.delete('__proto__')
  return Object.fromEntries([...branch].map(([step, value]) => [step, value instanceof Map ? toValue(value) : value]))
}

function toValue(branch: Map<string, unknown>): unknown {
  const record = toRecord(branch)
  return Object.keys(record).every((key, index) => key === String(index)) ? Object.values(record) : record
}
