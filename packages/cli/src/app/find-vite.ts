import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

/** The path below which Vite answers under `dev`. It has one of its own, so that it never takes a URL of the app. */
export const VITE_BASE = '/__pagewright/vite/'

/** Returns the file of the app's own copy of Vite, if the app also has a config for it. */
export function findVite(): string | undefined {
  if (!['ts', 'js', 'mts', 'mjs', 'cts', 'cjs'].some((each) => existsSync(`vite.config.${each}`))) return undefined
  try {
    return createRequire(resolve('package.json')).resolve('vite')
  } catch {
    return undefined
  }
}

export async function importVite(): Promise<typeof import('vite') | undefined> {
  const file = findVite()
  return file === undefined ? undefined : import(pathToFileURL(file).href)
}
