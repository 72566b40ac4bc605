let handler: ((error: unknown) => void) | undefined

/** Calls `handle` for uncaught exceptions and unhandled rejections. A later handler replaces an earlier one. */
export function onUncaughtError(handle: (error: unknown) => void): void {
  if (handler === undefined) {
    process.on('uncaughtException', (error) => handler?.(error))
    // An app with its own listener has chosen to keep running after an unhandled rejection.
    process.on('unhandledRejection', (error) => process.listenerCount('unhandledRejection') === 1 && handler?.(error))
  }
  handler = handle
}
