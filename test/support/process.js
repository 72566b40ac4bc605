import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { repository } from './files.js'
import { SHORT_LIVED } from './v8-flags.js'

/** Runs a server until the test ends. Gives the URL that it prints, the process, and all that it has printed. */
export function startServer(script, { cwd, env, args = [], flags = [] } = {}) {
  const loader = script.endsWith('.ts') ? [join(repository, 'node_modules/jiti/lib/jiti-cli.mjs')] : []
  const child = spawn(process.execPath, [...SHORT_LIVED, ...flags, ...loader, script, ...args], {
    cwd,
    env: { PATH: process.env.PATH, PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const exited = once(child, 'exit')
  onTestFinished(async () => {
    const timer = setTimeout(() => child.kill('SIGKILL'), 5000)
    child.kill()
    await exited
    clearTimeout(timer)
  })

  let output = ''
  return new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk))
    child.stdout.on('data', (chunk) => {
      output += chunk
      const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output) ?? []
      if (origin) resolve({ origin, child, exited, output: () => output })
    })
    exited.then(() => reject(new Error(`The server ended:\n${output}`)))
  })
}

/** Like `startServer`, for a test that needs only the URL. */
export async function serve(script, options) {
  return (await startServer(script, options)).origin
}
