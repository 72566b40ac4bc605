import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The declaration file of each entry point of a built checkout, by name: `views` for `pagewright/views`. */
export function findEntryPoints(checkout) {
  const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  // The first releases have the same types for `import` and `require`.
  const entries = Object.entries(exports).map(([path, entry]) => [path, entry.import ?? entry])
  const typed = entries.filter(([, { types }]) => types)
  return Object.fromEntries(typed.map(([path, { types }]) => [path.slice(2), join(checkout, types)]))
}
