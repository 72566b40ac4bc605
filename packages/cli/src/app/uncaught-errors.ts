let handler: ((error: unknown) => void) | undefined

/** Hands over what the app throws or rejects with outside any call of ours. A later handler replaces an earlier one. */
export function onUncaughtError(handle: (error: unknown) => void): void {
  if (handler === undefined) {
    process.on('uncaughtException', (error) => handler?.(error))
    // An app that listens for these itself has chosen to go on after them.
    process.on('unhandledRejection', (error) => process.listenerCount('unhandledRejection') === 1 && handler?.(error))
  }
  handler = handle
}
