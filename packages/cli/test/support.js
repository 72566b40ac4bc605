import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, vi } from 'vitest'
import { SHORT_LIVED } from '../../../test/support/v8-flags.js'
import { repository, writeFiles, writeProject } from '../../../test/support/write.js'
import { bin } from './app.js'

export { APP, bin } from './app.js'

// Each test keeps a core busy. Running more at once would only bring them closer to their time limits.
vi.setConfig({ maxConcurrency: availableParallelism() })

/** Runs Node to its end without blocking, so that tests can run concurrently. */
export function runNode(args, options) {
  const env = { PATH: process.env.PATH }
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [...SHORT_LIVED, ...args], { env, ...options }, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    )
  })
}

export const pagewright = (cwd, ...args) => runNode([bin, ...args], { cwd })

// Folders are removed when the test file ends, because `onTestFinished` cannot tell concurrent tests apart.
const root = realpathSync(mkdtempSync(join(tmpdir(), 'pagewright-test-')))
afterAll(() => rmSync(root, { recursive: true, force: true }))

/** Creates a folder with these files. `write` is the function that writes them. */
export function createFolder(files = {}, write = writeFiles) {
  const dir = mkdtempSync(join(root, 'app-'))
  write(dir, files)
  return dir
}

/** Creates a folder whose scripts can import what the repository has installed. */
export const createProject = (files) => createFolder(files, writeProject)

/** A project whose `typescript` is version 5 and whose other packages are those of the repository. */
export function withTypeScript5(files) {
  const root = createProject(Object.fromEntries(Object.entries(files).map(([path, text]) => [`app/${path}`, text])))
  mkdirSync(join(root, 'app/node_modules'))
  symlinkSync(join(repository, 'test/typescript-5/node_modules/typescript'), join(root, 'app/node_modules/typescript'))
  return join(root, 'app')
}
