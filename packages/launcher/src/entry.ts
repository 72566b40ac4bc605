import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { UsageError } from '@pagewright/core/tools'

export const DEFAULT_ENTRIES = ['app.ts', 'app.js', 'app.mjs']

/** Returns the absolute path of the app's module: the value of `--app`, or else a default that exists. */
export function findEntry(given: string | undefined): string {
  const entry = (given ? [given] : DEFAULT_ENTRIES).find(existsSync)
  if (entry !== undefined) return resolve(entry)
  throw new UsageError(
    given ? `There is no file ${given}.` : 'There is no app.ts in this folder. Name the app with --app.',
  )
}
