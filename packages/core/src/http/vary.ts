interface Reply {
  getHeader(name: string): unknown
  header(name: string, value: string): unknown
}

/** Adds request header names to `Vary`, and keeps the names that are already there. */
export function addVary(reply: Reply, ...names: string[]): void {
  const current = reply.getHeader('vary')
  if (current === undefined && names.length > 0) return void reply.header('vary', names.join(', '))
  const listed = String(current)
    .toLowerCase()
    .split(',')
    .map((name) => name.trim())
  const added = listed.includes('*') ? [] : names.filter((name) => !listed.includes(name.toLowerCase()))
  if (added.length > 0) reply.header('vary', (current ? [current, ...added] : added).join(', '))
}
