import { execFile } from 'node:child_process'
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { projectWith, repository, writeFiles } from '../support/files.js'

export const PLUGINS = ['views', 'pages', 'body', 'session', 'validation', 'container', 'i18n', 'drafts', 'cache']
export const LIBRARIES = ['forms', 'express', 'testing']

/** A CommonJS app with these files. It has the packages under both names, `@pagewright/views` and `pagewright/views`. */
export function commonJsAppWith(files) {
  const dir = join(projectWith({}), 'app')
  writeFiles(dir, { 'package.json': '{}', ...files })
  mkdirSync(join(dir, 'node_modules'), { recursive: true })
  symlinkSync(repository, join(dir, 'node_modules/pagewright'), 'junction')
  return dir
}

/** Gives an app its own copy of each `@pagewright/*` package. Jest would transform one that is only linked. */
export function copyPackagesInto(dir) {
  const filter = (path) => !/\.d\.ts(\.map)?$/.test(path)
  for (const name of [...PLUGINS, ...LIBRARIES]) {
    for (const part of ['package.json', 'dist']) {
      const copy = join(dir, 'node_modules/@pagewright', name, part)
      cpSync(join(repository, 'packages', name, part), copy, { recursive: true, filter })
    }
  }
  return dir
}

/** Runs Node, and gives its exit code and all that it prints. */
export function runNode(cwd, ...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, env: { PATH: process.env.PATH, NO_COLOR: '1' } }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    )
  })
}
