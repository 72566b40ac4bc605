import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { ViteFiles } from '@pagewright/core/tools'
import type { ResolvedConfig } from 'vite'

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

/** Returns `undefined` also for a config that cannot be read, which `dev` and `build` report. */
export async function describeVite(): Promise<ViteFiles | undefined> {
  const config = await (await importVite())?.resolveConfig({ logLevel: 'silent' }, 'build').catch(() => undefined)
  return config && { root: resolve(config.root), publicDir: config.publicDir, entries: listViteEntries(config) }
}

export function listViteEntries({ root, input, build }: ResolvedConfig): string[] {
  const entries = input ?? build.rollupOptions.input ?? []
  const files = typeof entries === 'string' ? [entries] : Object.values(entries)
  // To Vite, `/client/main.ts` may also be a path from its root.
  return files.map((file) => join(file.replaceAll(sep, '/').startsWith(root) ? '' : root, file))
}
