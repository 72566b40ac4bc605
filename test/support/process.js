import { spawn } from 'node:child_process'
import { onTestFinished } from 'vitest'

/** Runs a server under plain `node` until the test ends, and gives the URL that it prints. */
export function serve(script, { cwd, env, args = [] } = {}) {
  const child = spawn(process.execPath, [script, ...args], { cwd, env: { PATH: process.env.PATH, PORT: '0', ...env } })
  onTestFinished(() => void child.kill())
  let output = ''
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk))
    child.stdout.on('data', (chunk) => {
      output += chunk
      const url = /http:\/\/127\.0\.0\.1:\d+/.exec(output)
      if (url) resolve(url[0])
    })
    child.on('exit', () => reject(new Error(`The server ended:\n${output}`)))
  })
}
