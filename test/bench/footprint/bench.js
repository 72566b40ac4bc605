import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { repository } from '../../support/write.js'
import { median, report } from '../harness/compare.js'

const PLUGINS = [
  'views',
  'pages',
  'forms',
  'body',
  'session',
  'validation',
  'container',
  'i18n',
  'drafts',
  'cache',
  'express',
]
const PEERS = ['fastify', '@fastify/session', 'zod']

/** In a new process that has Fastify loaded, as an app has. */
function importTimeOf(name) {
  const script = `${name === 'fastify' ? '' : "await import('fastify')"}
    const start = performance.now()
    await import('${name}')
    console.log(performance.now() - start)`
  const once = () => Number(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: repository }))
  return median(Array.from({ length: 5 }, once))
}

function locate(name, from) {
  const dir = join(from, 'node_modules', name)
  return existsSync(dir) ? realpathSync(dir) : locate(name, dirname(from))
}

/** The folders of a package and of all that it depends on, peers apart. */
function treeOf(name, from, found = new Set()) {
  const dir = locate(name, from)
  if (found.has(dir)) return found
  found.add(dir)
  for (const dependency in manifestOf(dir).dependencies) treeOf(dependency, dir, found)
  return found
}

const manifestOf = (dir) => JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))

function bytesOf(path) {
  const stats = statSync(path)
  if (!stats.isDirectory()) return stats.size
  const names = readdirSync(path).filter((name) => name !== 'node_modules')
  return names.reduce((sum, name) => sum + bytesOf(join(path, name)), 0)
}

const installedBytesOf = (dir) => bytesOf(dir.includes('node_modules') ? dir : join(dir, 'dist'))

export default function bench() {
  console.log('Import time, and installed size with dependencies')
  for (const name of [...PLUGINS.map((plugin) => `@pagewright/${plugin}`), ...PEERS]) {
    const sizes = [...treeOf(name, repository)].map((dir) => installedBytesOf(dir) / 1e6)
    const total = sizes.reduce((sum, size) => sum + size)
    const size = `${total.toFixed(2)} MB (its own ${sizes[0].toFixed(2)}), packages: ${sizes.length}`
    report(name, `${importTimeOf(name).toFixed(0)} ms, ${size}`)
  }
}
