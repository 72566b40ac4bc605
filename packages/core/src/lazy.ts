import { createRequire } from 'node:module'

/** Loads a library on first use, without making the code that needs it asynchronous. */
export const require = createRequire(import.meta.url)

/** Computes a value on first use, so that an app pays only for what it uses. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}
