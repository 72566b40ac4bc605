import { readFileSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { listFiles } from '@pagewright/core/tools'

/** npm and other tools omit or act on files with these names, so the starters store them under different ones. */
const RENAMED: Record<string, string> = {
  gitignore: '.gitignore',
  'package.starter.json': 'package.json',
  'tsconfig.starter.json': 'tsconfig.json',
}

/** The plain starter's own example, which the app with accounts has no use for. */
const PLAIN_ONLY = /^(pages\/contact\.|test\/app\.test\.ts$)/

/** The text of each file by its path. The app with accounts is the plain one, with `starter-accounts/` laid over it. */
export function readStarter(hasAccounts: boolean): Map<string, string> {
  const plain = readFolder('starter')
  if (!hasAccounts) return plain
  const files = new Map([...plain].filter(([path]) => !PLAIN_ONLY.test(path)))
  for (const [path, text] of readFolder('starter-accounts')) files.set(path, combine(path, files.get(path) ?? '', text))
  return files
}

function readFolder(name: string): Map<string, string> {
  // This code runs from dist/, which has no subfolders.
  const dir = fileURLToPath(new URL(`../${name}`, import.meta.url))
  return new Map(
    listFiles(dir).map((file) => {
      const path = relative(dir, file).replaceAll(sep, '/')
      return [RENAMED[path] ?? path, readFileSync(file, 'utf8')]
    }),
  )
}

function combine(path: string, plain: string, added: string): string {
  if (path === '.gitignore') return plain + added
  if (path !== 'package.json') return added
  const manifest = JSON.parse(plain)
  for (const [key, members] of Object.entries(JSON.parse(added))) Object.assign(manifest[key], members)
  return JSON.stringify(manifest)
}
