import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const repository = fileURLToPath(new URL('../..', import.meta.url))

/** Writes `{ path: content }` into `dir`. */
export function writeFiles(dir, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), content)
  }
}

/** Like `writeFiles`, and the scripts are ES modules that can import what the repository has installed. */
export function writeProject(dir, files) {
  writeFiles(dir, { 'package.json': '{ "type": "module" }', ...files })
  symlinkSync(join(repository, 'node_modules'), join(dir, 'node_modules'), 'junction')
}
