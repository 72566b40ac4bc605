import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The declaration file of each entry point of a built checkout, by name: `views` for `pagewright/views`. */
export function findEntryPoints(checkout) {
  const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  const typed = Object.entries(exports).filter(([, { types }]) => types)
  return Object.fromEntries(typed.map(([path, { types }]) => [path.slice(2), join(checkout, types)]))
}
