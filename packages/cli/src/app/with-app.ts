import { describeError, UsageError } from '../errors.ts'
import { withDeadline } from './deadline.ts'
import { type LoadedApp, startApp } from './start.ts'
import { onUncaughtError } from './uncaught-errors.ts'

/** How long the app's module gets to load. Fastify's `pluginTimeout` bounds what comes after. */
const LOAD_MS = 30_000
/** How long the app's `onClose` hooks get. The command has its answer by then. */
const CLOSE_MS = 5000

const summarize = (error: unknown) =>
  describeError(error)
    .split('\nRequire stack')[0]
    ?.replace(/\s*\n\s*/g, ' ')

/** Runs `use` on the app, for a command that only asks it questions. */
export async function withApp<T>(entry: string, use: (app: LoadedApp) => T): Promise<T> {
  // In production a broken template would stop the boot, and hide what else is wrong.
  process.env.NODE_ENV = 'development'
  const app = await supervise(() => startApp(entry, { logger: false, loggerInstance: undefined }, LOAD_MS)).catch(
    (error) => {
      throw error instanceof UsageError ? error : new UsageError(`The app does not start: ${summarize(error)}`)
    },
  )
  try {
    return use(app)
  } finally {
    await supervise(() => withDeadline(app.fastify.close(), CLOSE_MS, 'An onClose hook')).catch((error) =>
      console.error(`pagewright: The app does not close: ${summarize(error)}`),
    )
  }
}

/** Runs the app's code, and rejects where the process would end with a bare stack or without a word. */
function supervise<T>(run: () => Promise<T>): Promise<T> {
  const reportExit = (code: number) => {
    console.error(`pagewright: The app ended the process by itself (${code}).`)
    process.exitCode = code || 1
  }
  process.once('exit', reportExit)
  return new Promise<T>((resolve, reject) => {
    onUncaughtError(reject)
    process.once('beforeExit', () => reject(new Error('It awaits a promise that never settles.')))
    run().then(resolve, reject)
  }).finally(() => {
    process.off('exit', reportExit)
    onUncaughtError((error) => console.error(`pagewright: The app failed: ${summarize(error)}`))
  })
}
