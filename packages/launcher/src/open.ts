// Starts an app of any shape, for the tools that only look at it.
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Server } from 'node:net'
import { announceCommand, type ViewsInspection } from '@pagewright/core'
import { formatPath, UsageError } from '@pagewright/core/tools'
import type { FastifyInstance } from 'fastify'
import { withDeadline } from './deadline.ts'
import { importsServer } from './entry.ts'
import { divertPorts, type Ports } from './ports.ts'
import { type ExpressApp, findBuilder, isExpress, isFastify, isPlugin, listExports } from './shapes.ts'
import { importApp, type LoadedApp, startPlugin, watchFastify } from './start.ts'

export interface OpenApp {
  readonly entry: string
  /** Whether the module's default export is a plugin, as `dev` and `build` need. */
  readonly isPlugin: boolean
  /** Under Express, these are the ones of `mount()`. */
  readonly fastifies: readonly LoadedApp[]
  readonly express: ExpressApp | undefined
  /** The results of `createRenderer()`. */
  readonly renderers: readonly ViewsInspection[]
  close(): Promise<unknown>
}

/** Fastify publishes each new instance here. */
const CHANNEL = 'fastify.initialization'
/** The time limit for a module that has loaded to listen, and for `mount()` to finish. */
const LISTEN_MS = 15_000

export async function openApp(entry: string, loadMs: number): Promise<OpenApp> {
  const created: { app: LoadedApp; started: Promise<boolean> }[] = []
  function onFastify(message: unknown): void {
    const { fastify } = message as { fastify: FastifyInstance }
    const started = new Promise<boolean>((resolve) => {
      fastify.addHook('onReady', async () => resolve(true)).addHook('onClose', async () => resolve(false))
    })
    fastify.log.level = 'silent'
    created.push({ app: watchFastify(fastify, fastify.initialConfig), started })
  }
  const renderers: (() => ViewsInspection)[] = []
  announceCommand({ onRenderer: (inspect) => renderers.push(inspect) })
  const ports = divertPorts()
  subscribe(CHANNEL, onFastify)

  const { module } = await importApp(entry, loadMs)
  const { default: exported } = Object(module)
  if (isPlugin(exported) || (typeof exported === 'function' && !isExpress(exported) && !importsServer(entry))) {
    unsubscribe(CHANNEL, onFastify)
    ports.release()
    const app = await startPlugin(entry, module, { logger: false, loggerInstance: undefined })
    return {
      entry,
      isPlugin: true,
      fastifies: [app],
      express: undefined,
      renderers: [],
      close: () => app.fastify.close(),
    }
  }

  const findOwner = (server: Server) =>
    created.find(({ app }) => app.fastify.server === server)?.app.fastify ?? server.listeners('request').find(isExpress)
  const main = await findMain(entry, module, ports, findOwner, loadMs)
  const express = isExpress(main) ? main : undefined
  if (isFastify(main)) await main.ready()
  const own = created.filter(({ app }) => express || app.fastify === main)
  const results = await withDeadline(Promise.all(own.map(({ started }) => started)), LISTEN_MS, 'mount()')
  // mount() closes its instance before it reports why that has not started.
  if (results.includes(false)) await withDeadline(new Promise(() => {}), LISTEN_MS, 'mount()')
  return {
    entry,
    isPlugin: false,
    fastifies: own.map(({ app }) => app),
    express,
    renderers: renderers.map((inspect) => inspect()),
    async close() {
      await Promise.all(own.map(({ app }) => app.fastify.close()))
      for (const server of ports.servers) if (server.listening) server.close()
    },
  }
}

/** Finds the Express or Fastify app that a module exports, builds or listens with. */
async function findMain(
  entry: string,
  module: unknown,
  ports: Ports,
  findOwner: (server: Server) => unknown,
  loadMs: number,
): Promise<unknown> {
  const findApp = (values: unknown[]) => values.find((each) => isExpress(each) || isFastify(each))
  const findListener = () => findApp(ports.servers.map(findOwner))
  const exports = listExports(module)
  const found = findApp(exports.map(([, value]) => value)) ?? findListener()
  if (found) return found

  const build = findBuilder(exports)
  const built = build && (await withDeadline(Promise.resolve(build()), loadMs, `${build.name || 'The function'}()`))
  const result = findApp(listExports(built).map(([, value]) => value)) ?? findListener()
  if (result) return result

  // A server may connect to its database before it listens.
  const isIdle = new Promise((resolve) => process.once('beforeExit', resolve))
  const listens = async () => {
    while (!findListener()) await ports.waitForServer()
  }
  await withDeadline(Promise.race([listens(), isIdle]), LISTEN_MS, '').catch(() => {})
  if (findListener()) return findListener()
  throw new UsageError(describeMiss(formatPath(entry), ports.servers.length > 0, build !== undefined))
}

function describeMiss(file: string, listens: boolean, builds: boolean): string {
  if (listens) return `${file} listens, but not with Express or Fastify.`
  if (builds) return `The function that ${file} exports returns no Express or Fastify app, and does not listen.`
  return `${file} does not listen, and exports no app. That must be a plugin, an Express or Fastify app, or a function such as build() that returns one.`
}
