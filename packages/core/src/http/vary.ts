interface Reply {
  getHeader(name: string): unknown
  header(name: string, value: string): unknown
}

/** Adds request header names to `Vary`, and keeps the names that are already there. */
export function addVary(reply: Reply, ...names: string[]): void {
  const current = reply.getHeader('vary')
  const listed =
    current === undefined
      ? []
      : String(current)
          .toLowerCase()
          .split(/\s*,\s*/)
  const added = listed.includes('*') ? [] : names.filter((name) => !listed.includes(name.toLowerCase()))
  if (added.length > 0) reply.header('vary', (current ? [current, ...added] : added).join(', '))
}
