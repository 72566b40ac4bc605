// Servers that a test starts for itself, on loopback and in a folder of its own, so that it may kill them.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, readdirSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { folderWith } from '../../../../test/support/files.js'
import { freePort } from '../../../../test/support/port.js'

const DEBIAN = '/usr/lib/postgresql'
const debianFolders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []
const postgresFolder = [...process.env.PATH.split(delimiter), ...debianFolders].find((dir) =>
  existsSync(join(dir, 'initdb')),
)

export const hasPostgres = postgresFolder !== undefined
export const hasRedis = spawnSync('redis-server', ['--version']).status === 0

async function launch({ url, file, args, options, ready, signal }) {
  let child
  async function start() {
    child = spawn(file, args.map(String), options)
    let output = ''
    await new Promise((resolve, reject) => {
      const hear = (chunk) => {
        output += chunk
        if (ready.test(output)) resolve()
      }
      child.stdout.on('data', hear)
      child.stderr.on('data', hear)
      child.on('exit', () => reject(new Error(`${file} ended:\n${output}`)))
    })
  }
  async function kill() {
    if (child.kill(signal)) await once(child, 'exit')
  }
  onTestFinished(kill)
  await start()
  return { url, start, kill }
}

export async function startRedis(...settings) {
  const port = await freePort()
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folderWith(), '--save', '', ...settings]
  const url = `redis://127.0.0.1:${port}`
  return launch({ url, file: 'redis-server', args, ready: /ready to accept/i, signal: 'SIGKILL' })
}

export async function startPostgres() {
  const dir = folderWith()
  const options = { cwd: dir, env: { ...process.env, LC_ALL: 'C' } }
  if (process.getuid() === 0) {
    // PostgreSQL refuses to run as root.
    const getId = (flag) => Number(execFileSync('id', [flag, 'postgres']))
    Object.assign(options, { uid: getId('-u'), gid: getId('-g') })
    chownSync(dir, options.uid, options.gid)
  }
  const initdb = ['-D', dir, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync']
  execFileSync(join(postgresFolder, 'initdb'), initdb, options)

  const port = await freePort()
  return launch({
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    file: join(postgresFolder, 'postgres'),
    // Only the process dies here, not the machine, so nothing needs to reach the disk.
    args: ['-D', dir, '-h', '127.0.0.1', '-p', port, '-k', dir, '-c', 'fsync=off'],
    options,
    ready: /ready to accept/,
    // A crash that takes the server's own children along.
    signal: 'SIGQUIT',
  })
}
