import { mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { repository, writeFiles } from './write.js'

export { repository, writeFiles }

/** A new folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  writeFiles(dir, files)
  return dir
}

/** Like `folderWith`, and its scripts are ES modules that can import what the repository has installed. */
export function projectWith(files) {
  const dir = folderWith({ 'package.json': '{ "type": "module" }', ...files })
  symlinkSync(join(repository, 'node_modules'), join(dir, 'node_modules'), 'junction')
  return dir
}
