// Records the API of a release, which test/api then holds every later build to.
// Usage: node scripts/lock-api.js <name of the release> [a built checkout, by default this one]
import { mkdirSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { describeEntryPoints } from '../test/api/describe.js'
import { findEntryPoints } from '../test/api/entry-points.js'

const [release, checkout = '.'] = process.argv.slice(2)
if (release === undefined) {
  console.error('Name the release, by its version or its commit: node scripts/lock-api.js <release>')
  process.exit(2)
}

const apis = describeEntryPoints(findEntryPoints(resolve(checkout)))

/** One line for each export and each object type, so that a diff can be read. */
function format(api) {
  const lines = (entries) => Object.entries(entries).map(([key, value]) => `    "${key}": ${JSON.stringify(value)}`)
  const sections = Object.entries(api).map(([kind, entries]) => `  "${kind}": {\n${lines(entries).join(',\n')}\n  }`)
  return `{\n${sections.join(',\n')}\n}\n`
}

const folder = new URL(`../test/api/released/${release}/`, import.meta.url)
mkdirSync(folder, { recursive: true })
for (const [name, api] of Object.entries(apis)) writeFileSync(new URL(`${name}.json`, folder), format(api))
