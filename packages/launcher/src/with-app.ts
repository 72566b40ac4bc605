import { isWithin } from '@pagewright/core'
import { describeError, formatPath, isInPackage, SCRIPT, UsageError } from '@pagewright/core/tools'
import { withDeadline } from './deadline.ts'
import { findErrorLocation, readStack } from './error-location.ts'
import { type LoadedApp, startApp } from './start.ts'
import { onUncaughtError } from './uncaught-errors.ts'

/** The time limit for importing the app's module. Fastify's `pluginTimeout` limits the rest of the boot. */
const LOAD_MS = 30_000
/** The time limit for the app's `onClose` hooks. The command already has its result when they run. */
const CLOSE_MS = 5000

const summarize = (error: unknown) =>
  describeError(error)
    .split('\nRequire stack')[0]
    ?.replace(/\s*\n\s*/g, ' ')

/** Names the line of the app's own code at which it failed, unless the message does. */
function formatLocation(error: unknown): string {
  const isOwn = (file: string) => isWithin(process.cwd(), file) && !isInPackage(file) && SCRIPT.test(file)
  const message = describeError(error)
  const location = findErrorLocation(`${message}\n${readStack(error)}`, isOwn)
  if (!location?.line || message.includes(`${location.file}:${location.line}`)) return ''
  return ` (${formatPath(location.file)}:${location.line})`
}

/** Starts the app, calls `use` with it, and closes it. This is for commands that only inspect the app. */
export async function withApp<T>(
  entry: string,
  use: (app: LoadedApp) => T | Promise<T>,
  // In production mode one broken template would stop the boot, and hide all the other problems.
  mode = 'development',
): Promise<T> {
  process.env.NODE_ENV = mode
  const app = await supervise(() => startApp(entry, { logger: false, loggerInstance: undefined }, LOAD_MS)).catch(
    (error) => {
      throw error instanceof UsageError
        ? error
        : new UsageError(`The app does not start: ${summarize(error)}${formatLocation(error)}`)
    },
  )
  try {
    return await use(app)
  } finally {
    await supervise(() => withDeadline(app.fastify.close(), CLOSE_MS, 'An onClose hook')).catch((error) =>
      console.error(`pagewright: The app does not close: ${summarize(error)}`),
    )
  }
}

/**
 * Runs the app's code, and reports what would otherwise end the process with a raw stack or silently: an uncaught
 * error, a promise that never settles, or a call of `process.exit()`.
 */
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
