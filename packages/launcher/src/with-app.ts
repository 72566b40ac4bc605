import { isWithin } from '@pagewright/core'
import { describeError, formatPath, isInPackage, SCRIPT, UsageError } from '@pagewright/core/tools'
import { withDeadline } from './deadline.ts'
import { findErrorLocation, readStack } from './error-location.ts'
import { type OpenApp, openApp } from './open.ts'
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

/** Starts an app that is a plugin, calls `use` with it, and closes it. */
export function withApp<T>(entry: string, use: (app: LoadedApp) => T | Promise<T>, mode: string): Promise<T> {
  process.env.NODE_ENV = mode
  const start = () => startApp(entry, { logger: false, loggerInstance: undefined }, LOAD_MS)
  return run(start, use, (app) => app.fastify.close(), '')
}

/** Does the same for an app of any shape. `advice` follows the reason if the app cannot be started. */
export function withAnyApp<T>(entry: string, use: (app: OpenApp) => T | Promise<T>, advice = ''): Promise<T> {
  // In production mode one broken template would stop the boot, and hide all the other problems.
  process.env.NODE_ENV = 'development'
  const start = () => openApp(entry, LOAD_MS)
  return run(start, use, (app) => app.close(), advice)
}

async function run<App, T>(
  start: () => Promise<App>,
  use: (app: App) => T | Promise<T>,
  close: (app: App) => Promise<unknown>,
  advice: string,
): Promise<T> {
  const app = await supervise(start, advice).catch((error) => {
    const reason =
      error instanceof UsageError
        ? error.message
        : `The app does not start: ${summarize(error)}${formatLocation(error)}`
    throw new UsageError(addAdvice(reason, advice))
  })
  try {
    return await use(app)
  } finally {
    await supervise(() => withDeadline(close(app), CLOSE_MS, 'An onClose hook')).catch((error) =>
      console.error(`pagewright: The app does not close: ${summarize(error)}`),
    )
  }
}

const addAdvice = (reason: string, advice: string) => (advice ? `${reason.replace(/\.?$/, '.')} ${advice}` : reason)

/**
 * Runs the app's code, and reports what would otherwise end the process with a raw stack or silently: an uncaught
 * error, a promise that never settles, or a call of `process.exit()`.
 */
function supervise<T>(run: () => Promise<T>, advice = ''): Promise<T> {
  const reportExit = (code: number) => {
    console.error(addAdvice(`pagewright: The app ended the process by itself (${code}).`, advice))
    process.exitCode = code || 1
  }
  process.once('exit', reportExit)
  return new Promise<T>((resolve, reject) => {
    onUncaughtError(reject)
    // The delay lets `run` give a better reason.
    process.once('beforeExit', () => setImmediate(reject, new Error('It awaits a promise that never settles.')))
    run().then(resolve, reject)
  }).finally(() => {
    process.off('exit', reportExit)
    onUncaughtError((error) => console.error(`pagewright: The app failed: ${summarize(error)}`))
  })
}
