import { once } from 'node:events'
import { existsSync } from 'node:fs'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { basename, join, resolve } from 'node:path'
import { isWithin } from '@pagewright/core'
import { describeError, formatPath, UsageError } from '@pagewright/core/tools'
import { findEntry } from '@pagewright/launcher'
import { watch } from 'chokidar'
import { BUILD_FOLDER } from '../runtime/manifest.ts'
import { AppProcess } from './app-process.ts'
import { Changes } from './changes.ts'
import { createProxy } from './proxy.ts'
import { Reloader } from './reload.ts'
import { Submissions } from './submissions.ts'
import { ViteServer } from './vite-server.ts'

/** An editor may save a file in several writes, which should count as one change. */
const DEBOUNCE_MS = 15

export async function dev(
  file: string | undefined,
  host = '127.0.0.1',
  port = process.env.PORT ?? '3000',
  ignore: readonly string[] = [],
): Promise<number> {
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new UsageError(`"${port}" is not a port. Give a number up to 65535.`)
  // The app is behind the proxy, and has no other way to learn the port for an absolute link.
  process.env.PORT = port
  const entry = findEntry(file)
  const root = process.cwd()
  const vite = new ViteServer()
  const changes = new Changes(entry, vite)
  const submissions = new Submissions()
  const reloader = new Reloader(submissions)

  const ignoredPaths = ignore.map((path) => resolve(path))
  if (ignoredPaths.some((path) => isWithin(path, root)))
    throw new UsageError('--ignore names the whole app. Name a folder inside it.')
  const ignored = (path: string) =>
    (path !== root && /^(node_modules$|\.(?!env$))/.test(basename(path))) ||
    ignoredPaths.some((each) => isWithin(each, resolve(path))) ||
    (isWithin(resolve('dist'), resolve(path)) && existsSync(join('dist', BUILD_FOLDER)))
  const watcher = watch(root, { ignored, ignoreInitial: true })
  watcher.on('error', (error) => console.error(`pagewright: ${describeError(error)}`))
  const isWatching = once(watcher, 'ready')

  const app = new AppProcess(entry, (state) => {
    watcher.add(changes.update(state).filter((path) => !isWithin(root, path)))
    if (state.type === 'failed') console.error(`pagewright: ${state.message}`)
    reloader.publishVersion()
  })

  let timer: NodeJS.Timeout | undefined
  let restartFor: string | undefined
  function applyChanges(): void {
    if (restartFor === undefined) return void app.clearCache().then(() => reloader.publishVersion())
    console.log(`Restarting for ${formatPath(restartFor)}`)
    restartFor = undefined
    app.restart()
  }

  // A large upload causes an `add` event followed by many `change` events.
  const addedBySubmission = new Set<string>()
  const forgetAdded = () => addedBySubmission.clear()
  watcher.on('all', (event, path) => {
    if (submissions.isBusy) {
      if (event === 'add') addedBySubmission.add(path)
      submissions.whenIdle(forgetAdded)
      if (!changes.isEdit(path, addedBySubmission.has(path))) return
    }
    const action = changes.chooseAction(event, path)
    if (action === undefined) return
    if (event === 'add') vite.invalidate()
    if (action === 'restart') restartFor = path
    clearTimeout(timer)
    timer = setTimeout(() => submissions.whenIdle(applyChanges), DEBOUNCE_MS)
  })

  try {
    const stopped = Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)))
    const proxy = createProxy(app, vite, reloader, submissions, (path) => changes.isOwn(path))
    const url = await listen(proxy, host, port)
    await Promise.all([isWatching, vite.start(proxy)])
    console.log(`Pagewright is serving ${url}`)
    await stopped
    return 0
  } finally {
    await Promise.all([watcher.close(), app.stop(), vite.close()])
  }
}

async function listen(server: Server, host: string, port: string): Promise<string> {
  await once(server.listen(Number(port), host), 'listening').catch((error) => {
    throw error.code === 'EADDRINUSE' ? new UsageError(`Port ${port} is in use. Choose another with --port.`) : error
  })
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`
}
