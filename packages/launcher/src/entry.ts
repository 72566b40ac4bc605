import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { readWithImports, UsageError } from '@pagewright/core/tools'

export const DEFAULT_ENTRIES = ['app.ts', 'app.js', 'app.mjs']

const OTHER_ENTRIES = ['app', 'server', 'src/app', 'src/server', 'index', 'src/index'].flatMap((name) =>
  ['ts', 'js', 'mjs', 'cjs'].map((extension) => `${name}.${extension}`),
)
const IMPORTS_SERVER = /\b(?:from|import|require)\s*\(?\s*['"](express|fastify)['"]/

/** Returns the absolute path of the app's module: the value of `--app`, or else a default that exists. */
export function findEntry(given: string | undefined): string {
  const entry = (given ? [given] : DEFAULT_ENTRIES).find(existsSync)
  if (entry !== undefined) return resolve(entry)
  throw new UsageError(
    given ? `There is no file ${given}.` : 'There is no app.ts in this folder. Name the app with --app.',
  )
}

/**
 * Finds the module of an app of any shape. A file such as `index.js` could do anything when it runs, so it counts only
 * if it leads to Express or Fastify.
 */
export function findAnyEntry(root: string): string | undefined {
  const inRoot = (names: string[]) => names.map((name) => resolve(root, name))
  return inRoot(DEFAULT_ENTRIES).find(existsSync) ?? inRoot(OTHER_ENTRIES).find(importsServer)
}

export function importsServer(file: string): boolean {
  return [...readWithImports([file]).values()].some((text) => IMPORTS_SERVER.test(text))
}
