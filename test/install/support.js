import { execFile, spawn } from 'node:child_process'
import { promisify } from 'node:util'
import { inject, onTestFinished } from 'vitest'
import { folderWith } from '../support/files.js'

export const tarballs = inject('tarballs')

// What npm tells its scripts would make another npm act on this repository.
const own = ([name]) => !/^(npm_(?!config_(registry|cache|userconfig))|NODE_ENV$|INIT_CWD$|VITEST)/i.test(name)
const QUICK = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' }
export const env = { ...Object.fromEntries(Object.entries(process.env).filter(own)), ...QUICK }

/** Gives what a program prints, and fails with that if the program does. */
export function run(cwd, program, ...args) {
  return promisify(execFile)(program, args, { cwd, env }).then(
    ({ stdout }) => stdout,
    ({ message, stdout }) => Promise.reject(new Error(`${message}\n${stdout}`)),
  )
}

export const install = (cwd, ...specs) => run(cwd, 'npm', 'install', ...specs)

/** An empty app outside the repository, with these files and packages. */
export async function appWith(files, ...specs) {
  const dir = folderWith({ 'package.json': '{ "name": "app", "private": true }', ...files })
  await install(dir, ...specs)
  return dir
}

/** Runs a script of the app until the test ends, and gives the URL that it prints. */
export function serve(cwd, ...args) {
  // A group of its own, so that npm, its shell and the server all get the signal.
  const child = spawn('npm', ['run', ...args], { cwd, env: { ...env, PORT: '0' }, detached: true })
  onTestFinished(() => void process.kill(-child.pid))
  let output = ''
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk
        const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output) ?? []
        if (origin) resolve(origin)
      })
    }
    child.on('exit', () => reject(new Error(output)))
  })
}
