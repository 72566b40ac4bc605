import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { onTestFinished, test, vi } from 'vitest'
import { folderWith } from './files.js'
import { freePort } from './port.js'

// Debian puts it in a folder that is only on root's PATH.
const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin']
const nginxPath = folders.map((dir) => join(dir, 'nginx')).find(existsSync)

/** One process and no master, so that it stays the user who owns the folder. Each path is inside that folder. */
const configFor = (port, upstream, directives) => `
  daemon off;
  master_process off;
  ${process.getuid?.() === 0 ? 'user root;' : ''}
  pid nginx.pid;
  error_log stderr;
  events {}
  http {
    access_log off;
    ${['client_body', 'proxy', 'fastcgi', 'scgi', 'uwsgi'].map((kind) => `${kind}_temp_path ${kind};`).join(' ')}
    proxy_cache_path cache keys_zone=site:1m;
    server {
      listen 127.0.0.1:${port};
      location / {
        proxy_pass ${upstream};
        proxy_cache site;
        add_header X-Cache $upstream_cache_status always;
        ${directives}
      }
    }
  }`

/** Runs a caching proxy before `upstream` until the test ends, and gives its origin. `X-Cache` tells of a `HIT`. */
async function startNginx(upstream, directives = '') {
  const port = await freePort()
  const dir = folderWith({ 'nginx.conf': configFor(port, upstream, directives) })
  const child = spawn(nginxPath, ['-p', dir, '-c', 'nginx.conf', '-e', 'stderr'], {
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  let output = ''
  child.stderr.on('data', (chunk) => (output += chunk))
  const exited = once(child, 'exit')
  onTestFinished(async () => {
    child.kill('SIGKILL')
    await exited
  })

  // It writes this file once it listens.
  const hasSettled = () => child.exitCode !== null || existsSync(join(dir, 'nginx.pid'))
  await vi.waitUntil(hasSettled, { timeout: 20_000, interval: 10 })
  if (child.exitCode !== null) throw new Error(`nginx ended:\n${output}`)
  return `http://127.0.0.1:${port}`
}

/** A `test` whose function gets `startNginx(upstream, directives)`. Without nginx it is skipped, except in CI. */
export function nginxTest(name, run) {
  test(name, { tags: 'service' }, ({ skip }) => {
    if (!nginxPath && process.env.CI) throw new Error('CI needs nginx on PATH.')
    if (!nginxPath) skip('There is no nginx on PATH.')
    return run(startNginx)
  })
}
