const MAX_CACHED = 200

/** Remembers what `create` gives for each name. Visitors may choose the names, so the number is bounded. */
export function cacheByName<T>(create: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>()
  return (name) => {
    if (!known.has(name)) {
      if (known.size >= MAX_CACHED) known.clear()
      known.set(name, create(name))
    }
    return known.get(name) as T
  }
}
