import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { type ChildMessage, CLOSE_MS, type ParentMessage } from './messages.ts'

export type State = Exclude<ChildMessage, { type: 'cleared' }>

/**
 * After this time, requests get an error page, although the app may still start. It exceeds Fastify's `pluginTimeout`.
 */
const START_MS = 15_000
const NOT_STARTED = `The app has not started after ${START_MS / 1000} seconds. Look for an await or a loop that never ends.`

/** Runs the app in a child process, because only a new process has an empty module cache. */
export class AppProcess {
  /** Settles when the app is listening or has failed. Requests wait for it. */
  state: Promise<State>
  readonly #entry: string
  readonly #onState: (state: State) => void
  #current: ChildProcess | undefined
  /** The next process, already started, so that a restart does not wait for Node and Fastify to load. */
  #spare: ChildProcess | undefined
  #generation = 0

  constructor(entry: string, onState: (state: State) => void) {
    this.#entry = entry
    this.#onState = onState
    this.state = this.#start()
  }

  restart(): void {
    this.state = this.#start()
  }

  /** Clears the app's template cache, in case the app has turned caching on. */
  async clearCache(): Promise<void> {
    const child = (await this.state).type === 'listening' ? this.#current : undefined
    if (!child?.connected) return
    await new Promise((resolve) =>
      child
        .once('message', resolve)
        .send({ type: 'clear' } satisfies ParentMessage, (error) => error && resolve(error)),
    )
  }

  async stop(): Promise<void> {
    this.#generation++
    await Promise.all([this.#current, this.#spare].map(stopProcess))
  }

  #launch(): ChildProcess {
    const env = { ...process.env, NODE_ENV: 'development' }
    return fork(new URL('child.js', import.meta.url), [this.#entry], { env }).on('error', () => {})
  }

  async #start(): Promise<State> {
    const generation = ++this.#generation
    await stopProcess(this.#current)
    // A later restart has replaced this one.
    if (generation !== this.#generation) return this.state
    const child = this.#spare?.connected ? this.#spare : this.#launch()
    this.#current = child
    this.#spare = undefined
    child.send({ type: 'start', entry: this.#entry } satisfies ParentMessage)

    return new Promise((resolve) => {
      const overdue = setTimeout(() => setState({ type: 'failed', message: NOT_STARTED, stack: '' }), START_MS).unref()
      const setState = (state: State) => {
        clearTimeout(overdue)
        if (generation !== this.#generation) return resolve(this.state)
        resolve(state)
        this.state = Promise.resolve(state)
        this.#onState(state)
        // Delay the spare process, so that it does not slow down the page that the browser is about to request.
        setTimeout(() => {
          if (generation === this.#generation) this.#spare ??= this.#launch()
        }, 300).unref()
      }
      child.on(
        'message',
        (message: ChildMessage | null) =>
          (message?.type === 'listening' || message?.type === 'failed') && setState(message),
      )
      child.on('exit', (code, signal) =>
        setState({ type: 'failed', message: `The app ended by itself (${signal ?? code}).`, stack: '' }),
      )
    })
  }
}

async function stopProcess(child: ChildProcess | undefined): Promise<void> {
  if (child === undefined || child.exitCode !== null || child.signalCode !== null) return
  // The child exits by itself within CLOSE_MS. This is for a child that is stuck in a loop.
  const timer = setTimeout(() => child.kill('SIGKILL'), CLOSE_MS + 500)
  if (child.connected) child.disconnect()
  await once(child, 'exit')
  clearTimeout(timer)
}
