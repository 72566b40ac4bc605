import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { repository, writeFiles, writeProject } from './write.js'

export { repository, writeFiles }

/** A new folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }))
  writeFiles(dir, files)
  return dir
}

/** A project with these files, removed when the test ends. */
export function projectWith(files) {
  const dir = folderWith()
  writeProject(dir, files)
  return dir
}
