import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { inject } from 'vitest'
import { folderWith } from '../support/files.js'

export const tarballs = inject('tarballs')

// What npm tells its scripts would make another npm act on this repository.
const own = ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_ENV$|INIT_CWD$|VITEST)/i.test(name)
export const env = Object.fromEntries(Object.entries(process.env).filter(own))

/** Gives what a program prints, and fails with that if the program does. */
export function run(cwd, program, ...args) {
  return promisify(execFile)(program, args, { cwd, env }).then(
    ({ stdout }) => stdout,
    ({ message, stdout }) => Promise.reject(new Error(`${message}\n${stdout}`)),
  )
}

export const install = (cwd, ...specs) =>
  run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...specs)

/** An empty app outside the repository, with these files and packages. */
export async function appWith(files, ...specs) {
  const dir = folderWith({ 'package.json': '{ "name": "app", "private": true }', ...files })
  await install(dir, ...specs)
  return dir
}
