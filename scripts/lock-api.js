// Records the API of a release, which test/api then holds every later build to.
// Usage: node scripts/lock-api.js [a built checkout, by default this one]
import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { describeEntryPoints } from '../test/api/describe.js'
import { findEntryPoints } from '../test/api/entry-points.js'

const apis = describeEntryPoints(findEntryPoints(resolve(process.argv[2] ?? '.')))

/** One line for each export and each object type, so that a diff can be read. */
function format(api) {
  const lines = (entries) => Object.entries(entries).map(([key, value]) => `    "${key}": ${JSON.stringify(value)}`)
  const sections = Object.entries(api).map(([kind, entries]) => `  "${kind}": {\n${lines(entries).join(',\n')}\n  }`)
  return `{\n${sections.join(',\n')}\n}\n`
}

for (const [name, api] of Object.entries(apis)) {
  writeFileSync(new URL(`../test/api/released/${name}.json`, import.meta.url), format(api))
}
